"""What a hollow-section joint's model assumes, and where its geometry departs from the case's."""

from shelljoint.meshing.hollow.axes import Axis
from shelljoint.meshing.hollow.body import BOW
from shelljoint.meshing.hollow.placing import true_axes
from shelljoint.model.fe import FEModel
from shelljoint.model.notices import Notice
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.planar.description import HollowJoint

_NEGLIGIBLE = 0.1  # mm; the last digit that the warnings give, and finer than any tube is rolled or cut


def describe(model: FEModel, joint: HollowJoint, tubes: dict[str, Axis], options: MeshOptions) -> None:
    walls = (
        "Solid walls, tied where they meet"
        if model.is_solid
        else "Mid-surface shells with shared nodes where they meet"
    )
    model.assumptions += [f"{walls}; no residual stresses or fracture.", _imperfections(joint)]
    model.assumptions.append(_welds(joint, model.is_solid))
    if model.is_solid and not options.is_solid:
        model.assumptions.append("The walls are solids because no regular pattern of shells fits these braces' feet.")
    if not joint.hidden_toe_welded:
        model.assumptions.append("The hidden toe of brace2 is free: it neither pulls nor bears on the chord.")
    if model.mirrors:
        model.assumptions.append("Half model: the joint cannot sway or buckle out of its plane.")
    if joint.chord_preload:
        model.assumptions.append("The chord's preload stays constant, at each of its ends that slides.")
    true = true_axes(joint)
    for name in joint.braces:
        if true[name].half_width - tubes[name].half_width > _NEGLIGIBLE:
            size = "radius" if true[name].is_round else "half width"
            model.warnings.append(
                Notice(
                    f"{name} is nearly as wide as the chord. Its mid-surface {size} is modelled as "
                    f"{tubes[name].half_width:.1f} mm in place of {true[name].half_width:.1f}, with the same area.",
                    code="geometry-adjusted",
                )
            )
    if joint.layout == "K" and abs(moved := tubes["brace2"].origin[0] - joint.spacing.offset) > _NEGLIGIBLE:
        model.warnings.append(
            Notice(
                f"brace2 is moved {abs(moved):.1f} mm {'outwards' if moved > 0 else 'inwards'}, so that the "
                "mid-surfaces keep the real gap, and at least half the chord's thickness.",
                code="geometry-adjusted",
            )
        )


def _imperfections(joint: HollowJoint) -> str:
    if joint.chord.circular:
        return "The tubes are perfect."
    return f"The chord's side walls bow outwards under the braces by 1/{1 / BOW:.0f} of their flat depth."


def _welds(joint: HollowJoint, is_solid: bool) -> str:
    legs = ", ".join(f"{name} {brace.weld:g} mm" for name, brace in joint.braces.items() if brace.weld)
    if not legs:
        return (
            "The welds add no strength, and cannot fail. That is on the safe side, most of all for a narrow brace; "
            "give each brace its fillet as `weld` to count it."
        )
    form = "are flat, and of the brace's steel" if is_solid else "strengthen both walls up to their toes"
    return f"Fillet welds {form}, and cannot fail. Legs: {legs}."

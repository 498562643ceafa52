"""A hollow-section joint under the forces of a frame analysis to its FE model and steps."""

from functools import partial

import numpy as np

from shelljoint.meshing.drives import ROD_STIFFNESS, add_drive, driven_to_collapse
from shelljoint.meshing.hollow.assumptions import describe
from shelljoint.meshing.hollow.axes import Axis
from shelljoint.meshing.hollow.body import Chosen, body_of
from shelljoint.meshing.hollow.chord_loads import load_chord
from shelljoint.meshing.hollow.supports import add_ends
from shelljoint.meshing.links import collect, hold, mean_terms
from shelljoint.model.fe import FEModel, Floats, Spring, Term
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.planar.chord_forces import drive_force
from shelljoint.model.planar.description import BraceMember, HollowJoint


def build(joint: HollowJoint, options: MeshOptions) -> FEModel:
    """Return the loaded mesh of a balanced joint with members."""
    is_half = not any(brace.moment_out_of_plane for brace in joint.braces.values())
    model, tubes = body_of(joint, options, partial(_is_elastic, joint), is_half=is_half)
    braces = {name: joint.braces.get(name, joint.brace1) for name in tubes if name != "chord"}
    add_ends(model, joint, tubes, [*joint.ends, *braces])
    loads = load_chord(model, joint)
    for name, brace in braces.items():
        loads += _brace_loads(model, name, brace, tubes[name])
    add_drive(model, [(node, dof, force / drive_force(joint)) for node, dof, force in loads])
    describe(model, joint, tubes, options)
    model.assumptions += _lengths_in_words(joint)
    return model


def _is_elastic(joint: HollowJoint, part: str, tube: Axis, centres: Floats) -> Chosen:
    """Tell which elements stay elastic. The steel beside a rigid end would yield only because of that restraint."""
    if part == "chord":
        return True
    name = part if part in joint.braces else "brace1"
    along = (centres - tube.origin) @ tube.direction
    return along > joint.foot_reach(name) + joint.braces[name].yield_length


def _lengths_in_words(joint: HollowJoint) -> list[str]:
    lengths = ", ".join(f"{name} {member.length:.0f} mm" for name, member in joint.members.items())
    words = [
        f"Lengths: {lengths}. Beyond the feet the chord keeps the force, the shear and the moment that it has beside "
        "them. No member's force gains an arm as it bends. Near their ends the members stay elastic."
    ]
    if open_ends := [end.removeprefix("chord_") for end in ("chord_left", "chord_right") if end not in joint.ends]:
        words.append(f"The chord is open at its {' and '.join(open_ends)} end, with no cap.")
    if joint.chord.load:
        words.append(
            "chord.load bears on a rectangular chord's side walls, or on two lines as far apart as brace1 is wide. "
            "The dent that it makes counts as part of the joint's."
        )
    return words


def _node(model: FEModel, name: str) -> int:
    return int(model.sets[name][0])


def _brace_loads(model: FEModel, name: str, brace: BraceMember, tube: Axis) -> list[Term]:
    """Return a brace's loads. Its force acts through a rod from its foot, so it causes no second-order moment."""
    shift, turn = _node(model, TubeSet.control(name)), _node(model, TubeSet.turning(name))
    foot = model.sets[TubeSet.foot(name)]
    jack = model.add_node(tube.end)
    weight_on_the_plane = 0.5 if model.mirrors else 1.0  # such a node is shared with the other half
    weights = np.where(model.nodes[foot, 2] == 0, weight_on_the_plane, 1.0)
    model.restraints += hold([jack], 1, 2)
    in_plane = [term for dof in (0, 1) for term in mean_terms(foot, weights, dof, -tube.across[dof])]
    sideways = [collect([(shift, 1, 1.0), *in_plane])]
    if not model.mirrors:
        sideways.append([(shift, 2, 1.0), *mean_terms(foot, weights, 2, -1.0)])
    foot_centre = weights @ model.nodes[foot] / weights.sum()
    length = float((tube.end - foot_centre) @ tube.direction)
    stiffness = ROD_STIFFNESS * brace.steel.E * brace.A / length
    model.springs.append(Spring(f"{name} rod", [(shift, 0, 1.0), (jack, 0, -1.0)], stiffness, length, sideways))
    model.boundary_lines[name] = tube.direction
    moment = -brace.moment if name == TubeSet.FAR_BRACE else brace.moment
    arm = tube.half_depth
    return [(jack, 0, brace.force), (turn, 2, moment / arm), (turn, 1, -brace.moment_out_of_plane / arm)]


def collapse_model(model: FEModel, joint: HollowJoint, mesh: MeshOptions, yield_travel: float) -> FEModel:
    return driven_to_collapse(model, mesh, yield_travel, joint.chord.b * (2 if joint.layout == "X" else 1))

"""Any joint under one load case, to its FE model."""

from shelljoint.meshing.assembly.body import mesh_joint
from shelljoint.meshing.assembly.gauges import add_gauges
from shelljoint.meshing.assembly.loading import load_joint
from shelljoint.model.assembly.concrete import bed_stiffness
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.statics import Loading
from shelljoint.model.assembly.throats import ThroatStrengths
from shelljoint.model.fe import FEModel
from shelljoint.model.options.solvable import MeshOptions

_WALLS = (
    "Each wall is two layers of 20-node bricks. Its welded edge is tied to what it stands on, with a flat fillet where "
    "the weld has a leg."
)
_BOLTS = (
    "Each bolt is a bar between a head and a nut, and bears on the sides of its holes. Its thread cannot strip. Faces "
    "press on one another without friction, unless their bolts have a slip factor."
)
_VIRTUAL_TEST = (
    "No weld or wall can fracture. The utilisation uses each steel as given and the loads as given. No partial factor "
    "is applied to it, not even gamma_M5. The members' buckling is not checked."
)


def build(
    joint: Assembly,
    loading: Loading,
    options: MeshOptions,
    mirrors: list[int],
    strengths: ThroatStrengths | None = None,
) -> FEModel:
    """Return the loaded mesh, with no steps. With `strengths` it is for a design calculation, and its fillets yield."""
    mesh = mesh_joint(joint, options, mirrors, patches_of(loading), strengths=strengths)
    add_gauges(joint, mesh)
    load_joint(joint, mesh, loading)
    model = mesh.model
    model.title = joint.name
    model.warnings += loading.warnings
    model.assumptions += [
        *loading.notes,
        _WALLS,
        *([_VIRTUAL_TEST] if strengths is None else []),
        *_in_words(joint, loading, mirrors),
    ]
    return model


def patches_of(loading: Loading) -> list[Patch]:
    """Return where parts are loaded or supported."""
    supported = [support.place for support in loading.supports if isinstance(support.place, Patch)]
    return [*(patch for patch, _ in loading.on_parts), *supported]


def _in_words(joint: Assembly, loading: Loading, mirrors: list[int]) -> list[str]:
    ends = joint.layout.ends.values()
    words = []
    if ends:
        lengths = ", ".join(f"{end.name} {end.length:.0f} mm" for end in ends)
        words.append(f"Lengths from each member's offset: {lengths}. Near their ends the members stay elastic.")
    if any(not end.is_length_given and end.name not in joint.supported for end in ends):
        words.append("A member whose length is not given keeps, beyond its last weld, the moment that it has there.")
    if chosen := [end.name for end in ends if end.name in joint.supported and not end.is_length_given]:
        words.append(f"The program chose where {' and '.join(chosen)} is supported. Give a length if that matters.")
    words += [f"A load is spread evenly over {patch.in_words}." for patch, _ in loading.on_parts]
    supports = [(support.name, support.place) for support in loading.supports]
    words += [f"Support {name} keeps {place.in_words} rigid." for name, place in supports if isinstance(place, Patch)]
    if joint.bolts:
        words.append(_BOLTS)
    words += [
        f"{name} is a bed of springs of {bed_stiffness(joint, name):.3g} N/mm³, which only press."
        for name in joint.concrete
    ]
    if mirrors:
        planes = " and ".join(f"{'xyz'[axis]} = 0" for axis in mirrors)
        words.append(f"The joint and its load are symmetric about {planes}, so only one side is modelled.")
    return words

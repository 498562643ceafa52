"""FE model to CalculiX input deck."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from shelljoint.model.fe import Block, Contact, FEModel, Restraint, Spring, Steel, Step
from shelljoint.solvers import cards, damping
from shelljoint.solvers.cards import CUBE, number, numbered, row
from shelljoint.solvers.drives import Drive, drives
from shelljoint.solvers.gap_elements import GapElements

_ELEMENT_TYPES = {"quad8": "S8R", "tri6": "S6", "hex20": "C3D20R"}
_SPRING_SIZE = 1e5  # so large that a spring's strain is negligible and it stays linear
_DRIVE_SIZE = 1e10  # likewise, for a spring that is stretched much further
_THROAT_SIZE = 200.0  # mm; a slip is then a small strain, and a force still a stress of a few MPa
_ROD_SHEAR = 1e-8  # of a rod's stiffness along its axis

# The field controls give the tolerances on the residual force over the mean nodal force, and on the last correction
# over the increment. Most nodes of these models carry little, so that mean is low, and CalculiX's default tolerances
# would spend iterations on changes below 0.1 % of the load.
_RELAXED_FIELD = "0.25,0.05,,,0.25,1e-5,1e-3,1e-8"
# A stiff contact spring that has just opened leaves a residual that is large beside that mean, but moves nothing.
_RELAXED_HARD_FIELD = "2,0.02,,,2,1e-5,1e-3,1e-8"
# The initial stiffness is read between the preload and the first small displacement, so both must be well converged.
_FIRST_HARD_FIELD = "0.02,0.005,,,0.05,1e-5,1e-3,1e-8"
_SOFT_PENALTY = 1 / 19  # of a wall's E / t; above it, relaxed controls accept face contact that has not converged
# Walls that barely touch open and close for ever, so the number of closed points may change by 20 %. After a failed
# attempt CalculiX would divide the penalty by 100, which sends thin walls through one another; the 1 stops that.
_RELAXED_CONTACT, _STRICT_CONTACT = "0.2,0.1,1,30", "0.001,0.1,1,60"
# If contact springs keep opening and closing, the iterations never recover, so the increment is cut back after ten.
_IMPATIENT_CONTACT = "0.2,0.1,1,10"
_ITERATION_LIMITS = "5,12,9,25,25,6,,8"


def set_name(index: int) -> str:
    """Return the deck's name for one of the model's sets. Users' text never becomes a name."""
    return f"N{index + 1}"


SPRING_SET, THROAT_SET = "NSPRINGS", "NTHROATS"


def throat_nodes(model: FEModel) -> list[int]:
    return [_corner(model, index) for index, spring in enumerate(model.springs) if spring.is_a_throat]


def write_deck(model: FEModel, *, strict: bool = False) -> str:
    """Return the deck. `strict` keeps CalculiX's own convergence tolerances."""
    # In its first step CalculiX ignores the overlap at the start of each increment, so contact would creep.
    assert not model.has_face_contact or model.steps[0].first_increment == 1, "step 1 must be one increment"
    starts = [0, *accumulate(len(block.nodes) for block in model.blocks)]
    lines = [cards.comment(model.title), "*NODE"]
    lines += (f"{i + 1},{row(*point)}" for i, point in enumerate(model.nodes.tolist()))
    for index, block in enumerate(model.blocks):
        lines += _block(model, block, f"B{index + 1}", starts[index])
    for index, (name, nodes) in enumerate(model.sets.items()):
        lines += [cards.comment(name), f"*NSET,NSET={set_name(index)}", *numbered(nodes)]
    lines += _springs(model)
    driven = {}  # by the spring's free corner
    for index, drive in enumerate(drives(model), len(model.springs)):
        lines += _spring(model, index, Spring("drive", [(drive.node, drive.dof, 1.0)], drive.stiffness), _DRIVE_SIZE)
        driven[_corner(model, index)] = drive
    for terms in model.equations:
        lines += cards.equation(terms)
    for index, contact in enumerate(model.contacts):
        if contact.points is None:
            lines += _contact(model, contact, f"C{index + 1}", starts)
    gaps = GapElements(model)
    lines += gaps.cards()
    lines += _residual_stress(model, starts)
    lines += _boundary(model.restraints)
    for index, step in enumerate(model.steps):
        lines += _timing(step, f"T{index + 1}")  # CalculiX takes these only ahead of the first step
    for index, step in enumerate(model.steps):
        own = {corner: drive for corner, drive in driven.items() if drive.step == index}
        *opening, end = _step(model, step, f"T{index + 1}", strict, own)
        lines += [*opening, *gaps.step_cards(_when(step, f"T{index + 1}"), is_first=index == 0), end]
    return "\n".join(lines) + "\n"


def _block(model: FEModel, block: Block, name: str, start: int) -> Iterator[str]:
    yield cards.comment(block.part)
    yield f"*ELEMENT,TYPE={_ELEMENT_TYPES[block.shape]},ELSET={name}"
    for index, nodes in enumerate(block.nodes.tolist(), start):
        yield from numbered([index, *nodes])
    yield from cards.material(name, block.acting_steel)
    yield from damping.mass_cards(model, is_steel=True)
    if block.shape == "hex20":
        yield f"*SOLID SECTION,ELSET={name},MATERIAL={name}"
    elif block.layers == 1:
        yield from (f"*SHELL SECTION,ELSET={name},MATERIAL={name}", number(block.thickness))
    else:
        yield f"*SHELL SECTION,ELSET={name},COMPOSITE"
        yield from [f"{number(block.thickness / block.layers)},,{name}"] * block.layers


def _corner(model: FEModel, spring: int) -> int:
    return len(model.nodes) + 8 * spring


def _springs(model: FEModel) -> Iterator[str]:
    for index, spring in enumerate(model.springs):
        if spring.is_a_throat:
            yield from _throat(model, index, spring)
        elif spring.length:
            yield from _rod(model, index, spring)
        else:
            yield from _spring(model, index, spring, _SPRING_SIZE)
    if throats := throat_nodes(model):
        yield from (f"*NSET,NSET={THROAT_SET}", *numbered(throats))
    if model.springs:
        yield from (f"*NSET,NSET={SPRING_SET}", *numbered(_corner(model, i) for i in range(len(model.springs))))


def _spring(model: FEModel, index: int, spring: Spring, size: float) -> Iterator[str]:
    """Write a spring as a brick with one free corner: CalculiX refuses spring elements beside layered shells."""
    first, name = _corner(model, index), f"S{index + 1}"
    yield from (cards.comment(spring.name), "*NODE")
    yield from (f"{first + i + 1},{row(*point)}" for i, point in enumerate((CUBE + 1) * size))
    yield f"*ELEMENT,TYPE=C3D8,ELSET={name}"
    yield from numbered([model.element_count + index, *range(first, first + 8)])
    # With no Poisson effect, a cube's corner has the stiffness 2 E L / 9.
    yield from cards.material(name, Steel(4.5 * spring.stiffness / size, 0.0))
    yield from damping.mass_cards(model, is_steel=False)
    yield from (f"*SOLID SECTION,ELSET={name},MATERIAL={name}", "*BOUNDARY", f"{first + 1},2,3")
    yield from (f"{first + i + 1},1,3" for i in range(1, 8))
    yield from cards.equation([(first, 0, -1.0), *spring.terms])


def _tetrahedron(model: FEModel, index: int, comment: str, size: float) -> Iterator[str]:
    """Write a tetrahedron that acts as a bar of area size² / 6.

    Its first node is the apex, on x. The other three lie at the origin, on y and on z.
    """
    first = _corner(model, index)
    corners = size * np.array([[1, 0, 0], [0, 0, 0], [0, 1, 0], [0, 0, 1]])
    yield from (cards.comment(comment), "*NODE")
    yield from (f"{first + i + 1},{row(*point)}" for i, point in enumerate(corners))
    yield f"*ELEMENT,TYPE=C3D4,ELSET=S{index + 1}"
    yield from numbered([model.element_count + index, first + 1, first + 2, first + 3, first])


def _throat(model: FEModel, index: int, throat: Spring) -> Iterator[str]:
    """Write a weld's throat as a tetrahedron.

    It is free to contract sideways, so von Mises's criterion in it is the same as the directional method.
    """
    first, name = _corner(model, index), f"S{index + 1}"
    area = _THROAT_SIZE**2 / 6
    stress = throat.strength / area
    curve: tuple[tuple[float, float], ...] = ()
    if throat.hardening is not None:
        hardened = stress * (1 + throat.hardening * _THROAT_SIZE)  # at a plastic strain of 1
        curve = ((stress, 0.0), (hardened, 1.0))
    yield from _tetrahedron(model, index, throat.name, _THROAT_SIZE)
    yield from cards.material(name, Steel(throat.stiffness * _THROAT_SIZE / area, 0.3, curve))
    yield from damping.mass_cards(model, is_steel=False)
    yield from (f"*SOLID SECTION,ELSET={name},MATERIAL={name}", "*BOUNDARY")
    yield from (f"{first + 2},1,3", f"{first + 3},1,1", f"{first + 3},3,3", f"{first + 4},1,2")
    for dof, terms in enumerate([throat.terms, *throat.sideways]):
        yield from cards.equation([(first, dof, -1.0), *terms])


def _rod(model: FEModel, index: int, rod: Spring) -> Iterator[str]:
    """Write a rod as a tetrahedron with a free apex, of a material that is stiff along it alone."""
    first, name = _corner(model, index), f"S{index + 1}"
    modulus = 6 * rod.stiffness / rod.length
    none = _ROD_SHEAR * modulus
    yield from _tetrahedron(model, index, rod.name, rod.length)
    yield from (
        f"*MATERIAL,NAME={name}",
        "*ELASTIC,TYPE=ORTHO",
        row(modulus, 0, none, 0, 0, none, none, none),
        row(none),
        *damping.mass_cards(model, is_steel=False),
    )
    yield from (f"*SOLID SECTION,ELSET={name},MATERIAL={name}", "*BOUNDARY")
    yield from (f"{first + i + 1},1,3" for i in range(1, 4))
    if len(rod.sideways) == 1:
        yield f"{first + 1},3,3"
    for dof, terms in enumerate([rod.terms, *rod.sideways]):
        yield from cards.equation([(first, dof, -1.0), *terms])


def _contact(model: FEModel, contact: Contact, name: str, starts: list[int]) -> Iterator[str]:
    for suffix, surface in (("S", contact.slave), ("M", contact.master)):
        yield f"*SURFACE,NAME={name}{suffix},TYPE=ELEMENT"
        for faces in surface:
            label = cards.face_label(model.blocks[faces.block], faces.side)
            yield from (f"{starts[faces.block] + element + 1},{label}" for element in faces.elements)
    yield f"*SURFACE INTERACTION,NAME={name}"
    yield from ("*SURFACE BEHAVIOR,PRESSURE-OVERCLOSURE=LINEAR", number(contact.stiffness))
    if contact.friction:
        yield from ("*FRICTION", row(contact.friction, contact.stiffness / 10))
    yield from (f"*CONTACT PAIR,INTERACTION={name},TYPE=SURFACE TO SURFACE", f"{name}S,{name}M")


def _residual_stress(model: FEModel, starts: list[int]) -> Iterator[str]:
    """Write residual stress as an initial strain, since CalculiX counts an initial stress twice in plastic steel."""
    for block, start in zip(model.blocks, starts, strict=False):
        if not block.residual_bending:
            continue
        strain = block.residual_bending / block.steel.E * np.array([block.steel.nu, block.steel.nu, -1, 0, 0, 0])
        yield "*INITIAL CONDITIONS,TYPE=PLASTIC STRAIN"
        # Each layer has four integration points at each of two depths.
        centres = (2 * np.arange(block.layers) + 1) / block.layers - 1
        gauss_offsets = np.array([-1, 1]) / (3**0.5 * block.layers)
        depths = np.repeat((centres[:, None] + gauss_offsets).ravel(), 4)
        for element in range(start + 1, start + len(block.nodes) + 1):
            for point, depth in enumerate(depths, 1):
                yield f"{element},{point},{row(*(depth * strain))}"


def _boundary(restraints: list[Restraint], amplitude: str = "") -> Iterator[str]:
    card = ""
    for restraint in restraints:
        wanted = "*BOUNDARY,FIXED" if restraint.value is None else f"*BOUNDARY{amplitude}"
        if wanted != card:
            card = wanted
            yield card
        dof = restraint.dof + 1
        value = f",{number(restraint.value)}" if restraint.value else ""
        yield from (f"{node + 1},{dof},{dof}{value}" for node in restraint.nodes)


def _timing(step: Step, name: str) -> Iterator[str]:
    if len(step.times) > 1:
        yield from (f"*TIME POINTS,NAME={name}", *map(number, step.times))
    if step.lead_in:
        yield from (f"*AMPLITUDE,NAME={name}F", row(0, 0, step.lead_in[0], 1, 1, 1))
    if step.course:
        from_rest = [(0.0, 0.0)] if step.course[0][0] > 0 else []
        yield from (f"*AMPLITUDE,NAME={name}B", *(row(*point) for point in (*from_rest, *step.course)))
    elif step.lead_in:
        yield from (f"*AMPLITUDE,NAME={name}B", row(0, 0, *step.lead_in, 1, 1))
    if step.is_damped:
        yield from damping.ramp_cards(step, name)


def _loads(step: Step, name: str, driven: dict[int, Drive]) -> Iterator[str]:
    for_moves = f",AMPLITUDE={name}B" if step.lead_in or step.is_damped or step.course else ""
    for_forces = f",AMPLITUDE={name}F" if step.lead_in else ""
    taken = {(drive.node, drive.dof) for drive in driven.values()}
    direct = [r for r in step.restraints if not any((node, r.dof) in taken for node in r.nodes)]
    yield from _boundary(direct, for_moves)
    for corner, drive in driven.items():
        far_end = Restraint(corner + np.arange(1, 8), 0, drive.travel)
        yield from _boundary([far_end], for_forces if drive.is_force else for_moves)
    if forces := [force for force in step.forces if (force.node, force.dof) not in taken]:
        yield f"*CLOAD{for_forces}"
        yield from (f"{force.node + 1},{force.dof + 1},{number(force.value)}" for force in forces)


def _controls(model: FEModel, step: Step, strict: bool) -> Iterator[str]:
    walls = [(contact.stiffness, model.blocks[contact.slave[0].block]) for contact in model.contacts if contact.slave]
    is_hard = bool(model.bolts) or any(
        stiffness * wall.thickness > _SOFT_PENALTY * wall.steel.E for stiffness, wall in walls
    )
    has_hard_points = is_hard and not model.has_face_contact
    if not strict and has_hard_points and step.first_increment == 1:
        yield from ("*CONTROLS,PARAMETERS=FIELD", _FIRST_HARD_FIELD)
    elif not strict:
        yield from ("*CONTROLS,PARAMETERS=FIELD", _RELAXED_HARD_FIELD if has_hard_points else _RELAXED_FIELD)
    if not model.contacts:
        return
    yield "*CONTROLS,PARAMETERS=CONTACT"
    if model.has_face_contact:
        yield _STRICT_CONTACT if strict or is_hard else _RELAXED_CONTACT
    else:  # a step of one increment must find all of the closed springs at once, so it gets more iterations
        yield _STRICT_CONTACT if strict or step.first_increment == 1 else _IMPATIENT_CONTACT


def _when(step: Step, name: str) -> str:
    return f",TIME POINTS={name}" if len(step.times) > 1 else ""


def _step(model: FEModel, step: Step, name: str, strict: bool, driven: dict[int, Drive]) -> Iterator[str]:
    when = _when(step, name)
    if step.kind == "buckling":
        yield from ("*STEP", "*BUCKLE", f"{step.modes},1e-4")
    elif step.kind == "linear":
        yield from ("*STEP", "*STATIC")
    else:
        yield "*STEP,NLGEOM,INC=2000"
        yield from ("*CONTROLS,PARAMETERS=TIME INCREMENTATION", _ITERATION_LIMITS)
        if step.growth != Step.growth:
            yield f",,,,,,{number(step.growth)}"
        yield from _controls(model, step, strict)
        smallest = step.smallest_share * min((step.first_increment, *np.diff((0, *step.times))))
        if step.is_damped:
            yield from damping.procedure_cards(model, step, smallest)
        else:
            yield from ("*STATIC", row(step.first_increment, 1, smallest, step.largest_increment))
    yield from _loads(step, name, driven)
    yield from (f"*NODE FILE,OUTPUT=3D{when}", "U")
    if step.kind != "buckling":
        plastic_strain = "PEEQ," if any(block.steel.plastic for block in model.blocks) else ""
        # A dynamic step needs the energy to have been recorded from the first step on.
        energy = "ENER," if model.is_damped and step is model.steps[0] else ""
        yield from (f"*EL FILE{when}", f"S,{plastic_strain}{energy}NOE")
        for index, contact in enumerate(model.contacts, 1):
            if contact.name and contact.points is None:
                yield from (f"*CONTACT PRINT,SLAVE=C{index}S,MASTER=C{index}M{when}", "CF")
        for index in range(len(model.sets)):
            yield from (f"*NODE PRINT,NSET={set_name(index)}{when}", "U,RF")
        if model.springs:
            yield from (f"*NODE PRINT,NSET={SPRING_SET}{when}", "U")
        if throat_nodes(model):
            yield from (f"*NODE PRINT,NSET={THROAT_SET}{when}", "RF")
    yield "*END STEP"

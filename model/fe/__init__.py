"""The solver-neutral finite-element model. Nodes, elements and degrees of freedom count from zero."""

from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import PlainSerializer, PlainValidator

from shelljoint.model.notices import Notice, read_notice

_as_list = PlainSerializer(np.ndarray.tolist)
Floats = Annotated[NDArray[np.float64], PlainValidator(lambda v: np.asarray(v, dtype=float)), _as_list]
Ints = Annotated[NDArray[np.int64], PlainValidator(lambda v: np.asarray(v, dtype=np.int64)), _as_list]
_StoredNotice = Annotated[Notice, PlainValidator(read_notice), PlainSerializer(lambda w: read_notice(w).as_dict())]

# Corner nodes first, then mid-side nodes, in VTK's order.
Shape = Literal["quad8", "tri6", "hex20"]
Term = tuple[int, int, float]  # node, degree of freedom, coefficient


@dataclass(frozen=True)
class Steel:
    E: float
    nu: float
    plastic: tuple[tuple[float, float], ...] = ()  # (true stress, plastic strain); empty if elastic


@dataclass
class Block:
    """Elements of one shape, material and thickness."""

    part: str
    shape: Shape
    nodes: Ints  # (elements, nodes of one element)
    steel: Steel
    thickness: float = 0.0
    layers: int = 1  # two give a shell its right plastic moment
    residual_bending: float = 0.0  # initial z stress in MPa on a shell's positive face, opposite on the other
    # Multiplies stiffness and strength, so that the elements stand for more or less steel than they hold. Reported
    # stresses are divided by it again.
    section_factor: float = 1.0

    @property
    def acting_steel(self) -> Steel:
        """The steel with that factor in it."""
        steel, factor = self.steel, self.section_factor
        return Steel(steel.E * factor, steel.nu, tuple((stress * factor, strain) for stress, strain in steel.plastic))


@dataclass
class Restraint:
    """A displacement (0 to 2) or rotation (3 to 5), reached at the end of the step."""

    nodes: Ints
    dof: int
    value: float | None = 0.0  # None locks the nodes where the last step left them


@dataclass
class Force:
    node: int
    dof: int
    value: float


@dataclass
class Spring:
    """Resists the weighted sum of displacements in `terms`.

    With a `length` it is a pin-ended rod, whose force turns as its ends move `sideways` of one another.

    With a `strength` it is a weld's throat or a bolt's shank, which `terms` pull and both `sideways` shear. It yields
    when √(pull² + 3 shear²) reaches that force.
    """

    name: str
    terms: list[Term]
    stiffness: float
    length: float = 0.0
    sideways: list[list[Term]] = field(default_factory=list)  # in one or two directions
    is_rigid: bool = False  # it stands for an equation, and is a spring only so that CalculiX gives its force
    strength: float = 0.0
    hardening: float | None = None  # of the strength, for each mm of slip; without it, the throat stays elastic

    @property
    def is_a_throat(self) -> bool:
        return self.strength > 0


@dataclass
class Throats:
    """The springs along one seam of a fillet weld."""

    part: str
    host: str
    leg: float
    springs: Ints  # by their places among the springs that are throats
    lengths: Floats  # of fillet, for each spring
    resistances: Floats  # (springs, 3) in N/mm: to the wall's pull, to a shear across the weld, and to one along it
    wall: str = ""  # of the part, if it has a weld of its own


@dataclass
class BoltSprings:
    """One bolt of a general joint. Its springs are named by their places among those that are throats."""

    group: str
    number: int  # in its group, from 0
    share: float  # of it, that the planes of symmetry leave in the model
    tension: int
    shears: Ints  # one for each plane of shear; none if it cannot be sheared
    across: Floats  # the directions of those springs, as rows
    take_up: int | None = None  # the node whose x shortens it
    pretension: float = 0.0  # N, in that share


@dataclass
class Faces:
    block: int
    elements: Ints
    side: Literal["negative", "positive"]  # of a shell's normal; a solid's first or second face


@dataclass
class ContactPoints:
    """One-sided springs along an axis. Each keeps its gap open: `gaps` + `opening` × Σ factor × movement."""

    nodes: Ints  # (springs, terms): the middle and the ends of a side, then the nodes opposite it
    factors: Floats  # they sum to 1 on the slave and to -1 on the master
    gaps: Floats  # mm
    centres: Floats  # (springs, 3)
    areas: Floats  # mm²
    stiffnesses: Floats  # N/mm
    axis: int
    opening: int  # +1 or -1: the way in which the slave leaves the master
    normals: Floats | None = None  # (springs, 3): on a curved surface, these stand for the axis

    @property
    def directions(self) -> Floats:
        """The unit vector along which each gap opens."""
        along_the_axis = np.tile(np.eye(3)[self.axis], (len(self.gaps), 1))
        return self.opening * (along_the_axis if self.normals is None else self.normals)

    def _arrays(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    def chosen(self, which: NDArray[np.bool_]) -> "ContactPoints":
        arrays: dict[str, Any] = {name: values[which] for name, values in self._arrays().items()}
        return replace(self, **arrays)

    def joined(self, other: "ContactPoints") -> "ContactPoints":
        more = other._arrays()
        arrays: dict[str, Any] = {name: np.concatenate([own, more[name]]) for name, own in self._arrays().items()}
        return replace(self, **arrays)


@dataclass
class Contact:
    slave: list[Faces]
    master: list[Faces]  # none, if the slave's points bear on a plane of symmetry
    stiffness: float  # N/mm³
    friction: float = 0.0
    name: str = ""  # the resultant of a named contact is recorded
    points: ContactPoints | None = None  # if given, they act in place of the faces, and there is no friction

    @property
    def can_overlap(self) -> bool:
        """A bolt's springs have no faces, and concrete is meant to give way."""
        return bool(self.master) or bool(self.points and self.points.normals is None)


@dataclass
class WeldLine:
    """A weld's elements in order. The force that the host puts on each is a weighted sum of the nodes' forces."""

    part: str
    host: str
    places: Floats  # (elements, 3)
    tangents: Floats
    normals: Floats  # of the part's wall
    lengths: Floats
    elements: Ints  # of each term
    nodes: Ints  # of each term, by its place in the set of tied nodes
    weights: Floats  # (terms, 3): zero for a component that a plane of symmetry takes
    arms: Floats  # (terms, 3): from the element's place to where the term acts


@dataclass
class Toe:
    """A stretch of a weld's toe on one part, as stations in order. Mirror images are toes of their own."""

    part: str
    welded: str  # the part whose weld it is
    points: Floats
    away: Floats  # from the weld, along the part's surface
    roots: Floats  # where the two parts' faces meet under the fillet
    has_fillet: Ints  # 0 where the toe is at the root
    is_on_an_edge: bool = False  # of a plate, round which the weld is returned

    def __getitem__(self, which: slice | Ints) -> "Toe":
        arrays: dict[str, Any] = {key: row[which] for key, row in vars(self).items() if isinstance(row, np.ndarray)}
        return replace(self, **arrays)


@dataclass(frozen=True)
class Damping:
    """A mass and a drag that are no part of the structure, and slow a snap so that the solver can follow it."""

    density: float  # a step lasts one unit of time
    drag: float  # force over mass and speed
    start: float  # of the usual first increment. A damped step begins with all of its movement in the nearest elements


@dataclass
class Step:
    """One load step, of unit duration. Restraints and forces stay in force in later steps."""

    kind: Literal["linear", "nonlinear", "buckling"]
    restraints: list[Restraint] = field(default_factory=list)
    forces: list[Force] = field(default_factory=list)
    times: tuple[float, ...] = ()  # where increments must end and are recorded; if empty, every one is recorded
    first_increment: float = 1.0
    largest_increment: float = 1.0
    modes: int = 0
    # A preload within the step: by this time the forces are full, and the restraints have this share of their values.
    lead_in: tuple[float, float] | None = None
    smallest_share: float = 1e-3  # of the first increment; the solver gives up below it
    growth: float = 1.5  # from one increment to the next, while they converge easily
    damped_from: float | None = None  # where its one movement starts, if the model's `damping` acts in it
    # Times, and the multiples of their values that the restraints have then, if they do not simply grow.
    course: tuple[tuple[float, float], ...] = ()

    @property
    def moved(self) -> Restraint:
        """Its one restraint that moves. Any others lock their nodes."""
        (moved,) = (restraint for restraint in self.restraints if restraint.value is not None)
        return moved

    @property
    def is_damped(self) -> bool:
        return self.damped_from is not None


@dataclass
class FEModel:
    nodes: Floats
    blocks: list[Block]
    title: str = ""
    sets: dict[str, Ints] = field(default_factory=dict)  # their displacements and forces are recorded
    boundary_sets: list[str] = field(default_factory=list)  # the sets through which every outside force passes
    # The line along which a rod loads a boundary set. Its force across that line stays inside the model.
    boundary_lines: dict[str, Floats] = field(default_factory=dict)
    restraints: list[Restraint] = field(default_factory=list)
    equations: list[list[Term]] = field(default_factory=list)  # each sums to zero; its first term is eliminated
    springs: list[Spring] = field(default_factory=list)
    contacts: list[Contact] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    load_steps: int = 1  # how many of the last steps make the curve; those before are preloads
    mirrors: list[int] = field(default_factory=list)  # axes normal to the symmetry planes through the origin
    assumptions: list[str] = field(default_factory=list)
    warnings: list[_StoredNotice] = field(default_factory=list)
    damping: Damping | None = None  # held in reserve for a last step that snaps
    reading: int = 0  # which one it is, where a case's forces can be read in several ways
    gauges: dict[str, list[Term]] = field(default_factory=dict)  # sums of displacements; their nodes are in one set
    weld_lines: list[WeldLine] = field(default_factory=list)
    toes: list[Toe] = field(default_factory=list)  # only where hot spots are read
    throats: list[Throats] = field(default_factory=list)
    bolts: list[BoltSprings] = field(default_factory=list)

    @property
    def element_count(self) -> int:
        return sum(len(block.nodes) for block in self.blocks)

    @property
    def is_solid(self) -> bool:
        return all(block.shape == "hex20" for block in self.blocks)

    @property
    def has_face_contact(self) -> bool:
        return any(contact.points is None for contact in self.contacts)

    @property
    def is_damped(self) -> bool:
        return any(step.is_damped for step in self.steps)

    @property
    def can_be_damped(self) -> bool:
        """Under face contact CalculiX would treat every touch as an impact, and cut the increments to follow it."""
        return self.damping is not None and not self.is_damped and not self.has_face_contact

    @property
    def preload_time(self) -> float:
        """Increments up to this time belong to the preloads."""
        lead_in = self.steps[-1].lead_in if self.steps else None
        return len(self.steps) - self.load_steps + (lead_in[0] + 1e-7 if lead_in else 1e-9)

    @property
    def parts(self) -> list[str]:
        return list(dict.fromkeys(block.part for block in self.blocks))

    def part_nodes(self, part: str) -> Ints:
        return np.unique(np.concatenate([b.nodes.ravel() for b in self.blocks if b.part == part]))

    def flips_of(self, points: Floats) -> Floats:
        """Return the signs that mirror each point into the modelled side of the planes of symmetry."""
        return np.where(np.isin(np.arange(3), self.mirrors) & (points < 0), -1.0, 1.0)

    def unmirrored_dofs(self, node: int) -> list[int]:
        """Return the movements of a node that no plane of symmetry holds."""
        return [dof for dof in range(3) if dof not in self.mirrors or self.nodes[node, dof] != 0]

    def add_node(self, position: ArrayLike) -> int:
        """Add a node that belongs to no element, to drive or measure others through equations."""
        self.nodes = np.vstack([self.nodes, np.asarray(position, dtype=float)])
        return len(self.nodes) - 1

"""The tubes of a joint as surfaces in space, and the lines along which they meet.

A place on a tube is its distance `along` the axis and its distance `around` the wall, from the crown on the side of
`across` to the opposite crown. That covers the half with z >= 0.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.planar.description import Member

WIDEST_BRACE = 0.96  # of the radius on which it stands; beyond it the two surfaces touch tangentially
_LARGEST_SHIFT = 0.65  # of a rectangular brace's corner radius
_OUT_OF_PLANE = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Axis:
    """A tube's mid-surface: a rectangle with rounded corners, which is a circle if it has no flats."""

    origin: Floats
    direction: Floats
    radius: float
    length: float  # from the origin to the far end
    thickness: float
    weld: float = 0.0  # leg length
    flat_width: float = 0.0  # half of the flats that cross the joint's plane
    flat_depth: float = 0.0  # half of the side walls' flats
    back_length: float = 0.0  # a chord's, from the origin to its left end

    @classmethod
    def of(cls, tube: Member, origin: Floats, direction: Floats, length: float, weld: float = 0.0) -> "Axis":
        flats = tube.b / 2 - tube.outer_radius, tube.h / 2 - tube.outer_radius
        return cls(origin, direction, tube.outer_radius - tube.thickness / 2, length, tube.thickness, weld, *flats)

    @property
    def end(self) -> Floats:
        return self.origin + self.length * self.direction

    @property
    def across(self) -> Floats:
        """The in-plane unit vector normal to the axis; for a brace it points towards -x."""
        return np.array([-self.direction[1], self.direction[0], 0.0])

    @property
    def is_round(self) -> bool:
        return not self.flat_width

    @property
    def half_width(self) -> float:
        return self.flat_width + self.radius

    @property
    def half_depth(self) -> float:
        return self.flat_depth + self.radius

    @property
    def girth(self) -> float:
        """The distance around, from crown to crown."""
        return 2 * (self.flat_width + self.flat_depth) + math.pi * self.radius

    @property
    def corners(self) -> list[tuple[float, float]]:
        """Where each corner starts and ends, around the wall."""
        start, end = self.flat_width, self.flat_width + math.pi / 2 * self.radius
        return [] if self.is_round else [(start, end), (self.girth - end, self.girth - start)]

    @property
    def first_row(self) -> float:
        """The standard length of a brace's first elements beyond its weld, where the edge bending dies out."""
        return 0.5 * math.sqrt(self.half_width * self.thickness)

    def at_its_end(self, model: FEModel, part: str) -> Ints:
        """Return the nodes of a part that lie in the plane of this tube's far end."""
        nodes = model.part_nodes(part)
        return nodes[np.abs((model.nodes[nodes] - self.end) @ self.direction) < 1e-4]

    def normals(self, around: Floats) -> Floats:
        first = np.clip(around - self.flat_width, 0, math.pi / 2 * self.radius)
        second = np.clip(around - self.girth / 2 - self.flat_depth, 0, math.pi / 2 * self.radius)
        turn = ((first + second) / self.radius)[..., None]
        return np.cos(turn) * self.across + np.sin(turn) * _OUT_OF_PLANE

    def points(self, along: Floats | float, around: Floats) -> Floats:
        across = np.clip(self.girth / 2 - around, -self.flat_depth, self.flat_depth)
        sideways = np.minimum(np.minimum(around, self.girth - around), self.flat_width)
        core = self.origin + across[..., None] * self.across + sideways[..., None] * _OUT_OF_PLANE
        return core + self.radius * self.normals(around) + np.asarray(along)[..., None] * self.direction

    def radial(self, points: Floats) -> Floats:
        """Return the vectors that are normal to the surface, and as long as `radius` for points on it."""
        relative = points - self.origin
        across, sideways = relative @ self.across, relative[..., 2]
        across = across - np.clip(across, -self.flat_depth, self.flat_depth)
        sideways = sideways - np.clip(sideways, -self.flat_width, self.flat_width)
        return across[..., None] * self.across + sideways[..., None] * _OUT_OF_PLANE

    def outside_by(self, points: Floats) -> Floats:
        return np.linalg.norm(self.radial(points), axis=-1) - self.radius

    def unrolled(self, points: Floats) -> Floats:
        """Return (along, around) of points on or near the surface."""
        relative, radial = points - self.origin, self.radial(points)
        across, sideways = relative @ self.across, np.minimum(np.abs(relative[..., 2]), self.flat_width)
        turn = np.arctan2(np.abs(radial[..., 2]), radial @ self.across)
        flats = self.flat_depth - np.clip(across, -self.flat_depth, self.flat_depth)
        flats += np.where(across >= 0, sideways, 2 * self.flat_width - sideways)
        return np.stack([relative @ self.direction, flats + self.radius * turn], axis=-1)

    def landing(self, points: Floats, direction: Floats) -> Floats:
        """Return how far from each point, along `direction`, a line leaves this tube on the side of `across`."""
        past_flat = np.maximum(np.abs(points[..., 2]) - self.flat_width, 0)
        height = self.flat_depth + np.sqrt(np.maximum(self.radius**2 - past_flat**2, 0))
        return (height - (points - self.origin) @ self.across) / (direction @ self.across)

    def narrowed_to(self, host: "Axis") -> "Axis":
        """Return this tube, no wider than can stand on `host`, with the same area."""
        excess = self.half_width - (host.flat_width + self._furthest_on(host))
        if excess <= 0:
            return self
        shape = {"radius": self.radius - excess} if self.is_round else {"flat_width": self.flat_width - excess}
        narrow = replace(self, **shape)  # type: ignore[arg-type]
        return replace(narrow, thickness=self.thickness * self.girth / narrow.girth)

    def _furthest_on(self, host: "Axis") -> float:
        """Return how far past the host's flat this tube may stand.

        An inclined foot shifts along its host as it runs down the corner, and must not double back.
        """
        if self.is_round:
            return WIDEST_BRACE * host.radius
        edges = host.radius * np.linspace(0, WIDEST_BRACE, 193)
        inner, outer = (np.sqrt(host.radius**2 - z**2) for z in (np.maximum(edges - self.radius, 0), edges))
        shifts = (inner - outer) * abs(self.direction @ host.direction)
        return float(edges[shifts <= _LARGEST_SHIFT * self.radius].max())

    def ring(self, phi: Floats, distance: Floats | float) -> Floats:
        """Return points of a round tube by their angle from the crown."""
        return self.points(distance, self.radius * phi)

    def foot_distance(self, phi: Floats, chord_radius: float) -> Floats:
        """Return how far along this round brace it meets a round chord."""
        chord = Axis(np.zeros(3), np.array([1.0, 0, 0]), chord_radius, 0.0, 0.0)
        return chord.landing(self.ring(phi, 0.0), self.direction)

    def foot(self, phi: Floats, chord_radius: float) -> Floats:
        return self.ring(phi, self.foot_distance(phi, chord_radius))


@dataclass(frozen=True)
class Foot:
    """The line on which a brace stands on the chord."""

    brace: Axis
    chord: Axis

    def along(self, around: Floats) -> Floats:
        """Return how far along the brace the chord is met."""
        return self.chord.landing(self.brace.points(0.0, around), self.brace.direction)

    def points(self, around: Floats) -> Floats:
        return self.brace.points(self.along(around), around)

    def samples(self, count: int = 361) -> Floats:
        return np.linspace(0, self.brace.girth, count)

    def weld_widths(self, around: Floats) -> tuple[Floats, Floats]:
        """Return the distances from the line to the weld's toes, on the chord and on the brace."""
        chord_normals = self.chord.radial(self.points(around)) / self.chord.radius
        # The cosine of the angle between the two walls, measured outside the brace.
        cos = np.clip(-(chord_normals * self.brace.normals(around)).sum(axis=1), -0.87, 0.87)
        twice_sin = 2 * np.sqrt(1 - cos**2)
        t0, t1 = self.chord.thickness, self.brace.thickness
        on_host, on_brace = (t1 + t0 * cos) / twice_sin, (t0 + t1 * cos) / twice_sin
        return np.maximum(on_host + self.brace.weld, t1 / 2), np.maximum(on_brace + self.brace.weld, t1 / 2)

    def covers(self, points: Floats) -> Floats:
        """Return 1 for each point of the chord that lies between this line and the weld's toe, and 0 elsewhere."""
        around = self.samples(181 if self.brace.is_round else 721)
        foot = self.points(around)
        folded = np.column_stack([points[:, :2], np.abs(points[:, 2])])  # on to the half with z >= 0
        # This is the squared distance, less a term that is the same for all points of the foot.
        nearest = np.argmin((foot**2).sum(axis=1) - 2 * folded @ foot.T, axis=1)
        near = np.linalg.norm(folded - foot[nearest], axis=1) < self.weld_widths(around)[0][nearest]
        return (near & (self.brace.outside_by(points) > 0)).astype(float)

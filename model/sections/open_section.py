"""The properties of a thin-walled open section that decide how it buckles as a whole. Units are mm."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.sections.channel_placement import Placement, placements
from shelljoint.model.sections.channel_walls import Point, Wall, walls_of

if TYPE_CHECKING:
    import cufsm_rs

    from shelljoint.model.kinds.stub import Stub


@dataclass(frozen=True)
class OpenSection:
    A: float
    centroid: Floats
    moments: Floats  # the integrals of x², xy and y² about the centroid, as a 2 × 2 matrix
    shear_offset: Floats  # from the centroid to the shear centre
    J: float
    Cw: float

    @classmethod
    def of_strips(cls, strips: "cufsm_rs.Model") -> Self:
        import cufsm_rs

        p = cufsm_rs.section_properties(strips)
        centroid, moments = np.array([p.xcg, p.zcg]), np.array([[p.Izz, p.Ixz], [p.Ixz, p.Ixx]])
        return cls(p.A, centroid, moments, np.array([p.xs, p.zs]) - centroid, p.J, p.Cw)

    @classmethod
    def of_walls(cls, walls: list[Wall]) -> Self:
        import cufsm_rs

        numbers: dict[Point, int] = {}
        for point in (point for wall in walls for point in (wall.start, wall.end)):
            numbers.setdefault(point, len(numbers))
        places = [{"x": x, "z": y} for x, y in numbers]
        strips = [{"i": numbers[wall.start], "j": numbers[wall.end], "t": wall.thickness} for wall in walls]
        return cls.of_strips(cufsm_rs.Model.from_dicts(places, strips, E=1.0, nu=0.0))

    @property
    def principal_moments(self) -> tuple[float, float]:
        """The second moments of area about the weak axis and about the strong one."""
        weak, strong = np.linalg.eigvalsh(self.moments)
        return float(weak), float(strong)

    @property
    def principal_directions(self) -> Floats:
        """As rows, the directions of deflection for bending about the weak axis and about the strong one.

        The first has its larger component positive, and the second is a quarter turn anticlockwise from it.
        """
        weak = np.linalg.eigh(self.moments).eigenvectors[:, 0].round(12)
        larger_component = weak[np.abs(weak).argmax()]
        x, y = weak * np.sign(larger_component) + 0.0  # adding zero turns -0.0 into 0.0
        return np.array([[x, y], [-y, x]])

    def placed(self, placement: Placement) -> Self:
        """Return the section in the stub's axes. It must be in those of `walls_of`, where the web lies along y."""
        turn = placement.axes[::-1]
        return replace(
            self,
            centroid=placement.origin + self.centroid @ turn,
            moments=turn.T @ self.moments @ turn,
            shear_offset=self.shear_offset @ turn,
        )


def channel_section(stub: "Stub") -> OpenSection:
    """Return channel A alone."""
    return OpenSection.of_walls(walls_of(stub.channel)).placed(placements(stub)["channel_a"])


def whole_section(stub: "Stub") -> OpenSection:
    """Return the section with its channels acting as one."""
    places = placements(stub)
    first = places["channel_b" if stub.arrangement == "flange-to-web" else "channel_a"]
    merged = OpenSection.of_walls(walls_of(stub.channel, stub.arrangement)).placed(first)
    if not stub.is_screwed:
        return merged
    # Screwed walls lie a thickness apart, and each twists by itself.
    channel = OpenSection.of_walls(walls_of(stub.channel))
    a, b = (channel.placed(placement) for placement in places.values())
    apart = b.centroid - a.centroid
    moments = a.moments + b.moments + channel.A / 2 * np.outer(apart, apart)
    return replace(merged, centroid=(a.centroid + b.centroid) / 2, moments=moments, J=2 * channel.J)

"""The members of a plane truss, with the forces that a frame analysis found in them. Tension is positive."""

from collections.abc import Iterator

from shelljoint.model.params import Conflict, Positive
from shelljoint.model.sections.tubes import Force, Hollow, Inclined


class Chord(Hollow):
    force_left: Force
    """The chord's axial force on the left of the node. Tension is positive, unless `positive_force` says otherwise."""
    force_right: Force
    """The chord's axial force on the right of the node."""
    area: Positive | None = None
    """The area from a section table, which counts in the chord's own strength but does not change the mesh. By default,
    it is computed from the dimensions."""

    @property
    def A(self) -> float:
        return self.area or super().A

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if self.area and self.b and not 0.85 * super().A < self.area < 1.15 * super().A:
            yield Conflict("area", f"{self.area:g} is far from the {super().A:.0f} mm² that the tube's dimensions give")


class LoadedBrace(Inclined):
    force: Force
    """The brace's axial force. Tension is positive, unless `positive_force` says otherwise."""


def pair_problems(one: Inclined, two: Inclined) -> Iterator[Conflict]:
    if one.angle + two.angle > 179:
        yield Conflict("brace2.angle", "the braces are parallel, so their axes never meet")

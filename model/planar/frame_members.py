"""The members of a plane truss, with the forces that a frame analysis found in them. Tension is positive."""

from collections.abc import Iterator

from shelljoint.model.params import Conflict, Positive
from shelljoint.model.sections.tubes import Force, Hollow, Inclined


class Chord(Hollow):
    force_left: Force
    force_right: Force
    area: Positive | None = None  # mm², from a catalogue

    @property
    def A(self) -> float:
        return self.area or super().A

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if self.area and self.b and not 0.85 * super().A < self.area < 1.15 * super().A:
            yield Conflict("area", f"{self.area:g} is far from the {super().A:.0f} mm² that the tube's dimensions give")


class LoadedBrace(Inclined):
    force: Force


def pair_problems(one: Inclined, two: Inclined) -> Iterator[Conflict]:
    if one.angle + two.angle > 179:
        yield Conflict("brace2.angle", "the braces are parallel, so their axes never meet")

"""Circular and rectangular hollow sections as case files give them, and the design codes that check them."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from shelljoint.model.params import Angle, Conflict, Length, Params, Positive, Strength, Thickness
from shelljoint.model.planar.description import Layout, Slant
from shelljoint.model.sections.tube_properties import Finish, HollowSection

Force = Annotated[float, Field(ge=-1e10, le=1e10)]  # N
Moment = Annotated[float, Field(ge=-1e14, le=1e14)]  # N·mm
Code = Literal["cidect", "en1993", "both", "cidect-2008", "en1993-2024"]
ChordStress = Literal["preload", "compressed-side"]  # for the first CIDECT guide, on a circular chord
PartialFactor = Annotated[float, Field(ge=0.5, le=3)]


def codes_for(circular_chord: bool, layout: Layout) -> tuple[str, ...]:
    """Return the single codes that can check a welded joint."""
    if circular_chord:
        return "cidect", "en1993", "cidect-2008", "en1993-2024"
    return "cidect", "en1993"


def default_code(circular_chord: bool, layout: Layout) -> str:
    return "both"


def code_problems(
    code: str | None, chord_stress: str, circular_chord: bool, layout: Layout, table: str = ""
) -> Iterator[Conflict]:
    offered = dict.fromkeys((*codes_for(circular_chord, layout), default_code(circular_chord, layout)))
    if code and code not in offered:
        choices = " or ".join(f'"{name}"' for name in offered)
        yield Conflict(f"{table}code", f"on a rectangular chord this joint is checked by {choices} only")
    if chord_stress != "preload" and not circular_chord:
        yield Conflict(f"{table}chord_stress", "it applies to circular chords only")


class Outline(Params):
    """The outside of a tube. `depth` lies in the plane of the structure, and is the width unless it is given."""

    diameter: Length | None = None
    """The outside diameter of a circular tube. Give either this or `width`, unless `section` names the size."""
    width: Length | None = None
    """The outside width of a section that is not circular, at right angles to the plane of the structure."""
    depth: Length | None = None
    """The outside depth, in the plane of the structure. By default, a rectangular tube's depth is its width."""

    @property
    def circular(self) -> bool:
        return self.diameter is not None

    @property
    def b(self) -> float:
        return self.diameter or self.width or 0.0

    @property
    def h(self) -> float:
        return self.depth or self.b

    def problems(self) -> Iterator[Conflict]:
        if self.diameter and (self.width or self.depth):
            yield Conflict(
                "diameter", "give it for a circular tube, or width and depth for a rectangular one, but not both"
            )
        elif not self.b:
            yield Conflict(
                "width", "it is missing; give width and depth for a rectangular tube, or diameter for a circular one"
            )


class Walled(Outline):
    """A tube's whole section."""

    thickness: Thickness
    """The wall thickness."""
    finish: Finish | None = None
    """How a rectangular tube was made, which sets its corner radii: `"hot-finished"` (EN 10210-2), `"cold-formed"` (EN
    10219-2) or `"a500"`. By default, it comes from the section's name; without one, the outer radius is twice the wall
    thickness."""
    corner_radius: Annotated[Positive | None, Field(alias="radius"), "mm"] = None
    """The outer radius of a rectangular tube's corners. By default, it follows from `finish`."""

    @property
    def section(self) -> HollowSection:
        sizes = self.b, self.h, self.thickness
        return HollowSection(*sizes, self.circular, corner_radius=self.corner_radius, finish=self.finish)

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        least, most = 1.25 * self.thickness, 0.4 * min(self.b, self.h)
        if self.corner_radius and self.circular:
            yield Conflict("radius", "it is the radius of a rectangular tube's corners; a circular one has none")
        elif self.corner_radius and self.b and not least <= self.corner_radius <= most:
            yield Conflict("radius", f"the corners' outer radius must be from {least:g} to {most:g}")


class Hollow(Walled):
    fy: Strength
    """The nominal yield stress."""
    fu: Strength | None = None
    """The tensile strength. By default, that of the `material`, or else the least that is usual for this `fy`."""

    @property
    def A(self) -> float:
        return self.section.A

    @property
    def W(self) -> float:
        return self.section.W

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if self.b and 4 * self.thickness >= min(self.b, self.h):
            yield Conflict("thickness", f"{self.thickness:g} is a quarter of the tube's size or more")
        if self.fu and self.fu < self.fy:
            yield Conflict("fu", f"{self.fu:g} is below fy ({self.fy:g})")


class Inclined(Hollow):
    angle: Angle
    """The angle between the brace and the chord, from 15 to 90."""

    @property
    def slant(self) -> Slant:
        return Slant(self.h, self.angle)

    @property
    def sin(self) -> float:
        return self.slant.sin

    @property
    def cos(self) -> float:
        return self.slant.cos

    @property
    def footprint(self) -> float:
        return self.slant.footprint

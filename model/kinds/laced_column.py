"""A pin-ended column of four cold-formed chords, with N lacing on all four faces.

z runs along the column from the inner face of the bottom end plate; the chords lie at (±x, ±y).
"""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field

from shelljoint.model.kinds.stub import Channel
from shelljoint.model.options.solvable import SolvableCase
from shelljoint.model.params import Conflict, Length, Params, Positive, unknown_materials
from shelljoint.model.sections.channel_walls import Arrangement, Section, section_of, walls_of
from shelljoint.model.unit_hints import metres_hint

Direction = Literal["x", "y"]  # of a deflection, and of the two faces whose lacing resists it
DIRECTIONS: tuple[Direction, Direction] = ("x", "y")

_PANEL_RANGE = (3, 200)  # EN 1993-1-1, 6.4.1(3): under three panels, lacing cannot be smeared along the column


class LacedChord(Params):
    arrangement: Arrangement = "flange-to-web"
    lips_cut: bool = True  # at the lacing's joints, so that the strength is that of plain channels
    strength: Annotated[float, Field(ge=500), "N"] | None = (
        None  # of one chord; by default the Direct Strength Method's
    )


class FacePair(Params):
    """Two opposite faces."""

    spacing: Length  # between the chords' centroids
    panel: Length  # between posts; rounded so that equal panels fill the length


class ColumnEnds(Params):
    panel: Length = 100.0  # from each end plate to the first post
    bottom: Length = 25.0  # from the plate's inner face to the pin
    top: Length = 25.0


class Bow(Params):
    bow: Positive | None = None  # at mid-length


class ColumnLoad(Params):
    analysis: Literal["collapse", "buckling"] = "collapse"
    compression: Annotated[float, Field(ge=-1e10, le=1e10)] | None = None  # N; only for the check's utilisation
    modes: Annotated[int, Field(ge=1, le=40)] = 4


class LacedColumn(SolvableCase):
    kind: Literal["laced-column"] = "laced-column"
    length: Length  # between the end plates
    channel: Channel
    chord: LacedChord = LacedChord()
    lacing: Channel | None = None  # posts and diagonals; by default the chords' channel
    x_faces: FacePair
    y_faces: FacePair
    ends: ColumnEnds = ColumnEnds()
    imperfection: Bow = Bow()
    load: ColumnLoad = ColumnLoad()

    @property
    def pin_length(self) -> float:
        return self.length + self.ends.bottom + self.ends.top

    @property
    def bow(self) -> float:
        return self.imperfection.bow or self.pin_length / 500

    @property
    def lacing_channel(self) -> Channel:
        return self.lacing or self.channel

    @property
    def chord_section(self) -> Section:
        return section_of(walls_of(self.channel, self.chord.arrangement))

    @property
    def lacing_area(self) -> float:
        return section_of(walls_of(self.lacing_channel)).A

    def faces(self, direction: Direction) -> FacePair:
        return self.x_faces if direction == "x" else self.y_faces

    def panel_count(self, direction: Direction) -> int:
        return round((self.length - 2 * self.ends.panel) / self.faces(direction).panel)

    def panel(self, direction: Direction) -> float:
        """Return the panels' length in mm, as built."""
        return (self.length - 2 * self.ends.panel) / self.panel_count(direction)

    def diagonal(self, direction: Direction) -> float:
        return math.hypot(self.panel(direction), self.faces(direction).spacing)

    def resolved(self) -> Self:
        update = {
            "imperfection": self.imperfection.with_defaults(bow=self.bow),
            "channel": self.channel.with_defaults(radius=0.0),
            "lacing": self.lacing and self.lacing.with_defaults(radius=0.0),
        }
        return super().resolved().model_copy(update=update)

    def problems(self) -> Iterator[Conflict]:
        channels = {"channel": self.channel} | ({"lacing": self.lacing} if self.lacing else {})
        yield from unknown_materials(self.materials, {f"{key}.material": c.material for key, c in channels.items()})
        yield from (Conflict(f"{key}.lean", "it applies only to stubs") for key, c in channels.items() if any(c.leans))
        if self.chord.arrangement == "flange-to-web" and self.channel.flanges[0] > self.channel.web:
            yield Conflict("channel.flange", "it is wider than the web that it lies on")
            return
        if self.length < self.channel.web:
            yield Conflict("length", f"it is less than a channel's depth{metres_hint(self.length)}")
            return
        if 2 * self.ends.panel >= self.length:
            yield Conflict("ends.panel", "the two end panels fill the whole length")
            return
        section, (fewest, most) = self.chord_section, _PANEL_RANGE
        for direction, inertia in zip(DIRECTIONS, (section.Iy, section.Ix), strict=True):
            faces, count = self.faces(direction), self.panel_count(direction)
            if not fewest <= count <= most:
                yield Conflict(
                    f"{direction}_faces.panel", f"it gives {count} panel(s); there must be {fewest} to {most}"
                )
            elif self.ends.panel > self.panel(direction) / 2:
                yield Conflict(
                    "ends.panel", f"it has no diagonal, so it must be at most half of {direction}_faces.panel"
                )
            if faces.spacing < (width := math.sqrt(12 * inertia / section.A)):
                yield Conflict(f"{direction}_faces.spacing", f"the chords, about {width:.0f} wide, would overlap")
        if self.ends.bottom + self.ends.top > self.length / 4:
            yield Conflict("ends.top", "with ends.bottom it exceeds a quarter of the length")
        if not self.pin_length / 20_000 <= self.bow <= self.pin_length / 50:
            yield Conflict(
                "imperfection.bow", f"{self.bow:g} mm is not between 1/20000 and 1/50 of the length between the pins"
            )


Chord, Faces = LacedChord, FacePair  # their names in release 0.1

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
    """The channels of a chord: `"flange-to-web"` (a flange of one lies on the web of the other), `"back-to-back"` or
    `"single"`. In the last two, the webs lie along y."""
    lips_cut: bool = True
    """Whether the lips are cut away at the joints with the lacing. A chord then has the strength of plain channels."""
    strength: Annotated[float, Field(ge=500), "N"] | None = None
    """The nominal compressive strength of one chord. By default, it is found by the Direct Strength Method."""


class FacePair(Params):
    """Two opposite faces."""

    spacing: Length
    """The distance between the centroids of the two chords of a face."""
    panel: Length
    """The distance between the posts. It is adjusted so that a whole number of equal panels, from 3 to 200, fills the
    length between the end panels."""


class ColumnEnds(Params):
    panel: Length = 100.0
    """The distance from each end plate to the first post. This end panel has no diagonal, so it may be at most half as
    long as the other panels."""
    bottom: Length = 25.0
    """The distance from the inner face of the bottom plate to its pin."""
    top: Length = 25.0
    """The distance from the inner face of the top plate to its pin."""


class Bow(Params):
    bow: Positive | None = None
    """The amplitude of the initial bow, a half sine wave. By default, 1/500 of the length between the pins."""


class ColumnLoad(Params):
    analysis: Literal["collapse", "buckling"] = "collapse"
    """`"collapse"` also loads the bowed column until it fails. `"buckling"` stops after the buckling modes."""
    compression: Annotated[float, Field(ge=-1e10, le=1e10)] | None = None
    """The design load, from which `check` finds `design_utilisation`. It does not affect the finite-element analysis. A
    negative value is checked as tension, and is questioned if the same load would fail in compression."""
    modes: Annotated[int, Field(ge=1, le=40)] = 4
    """The number of buckling modes to compute."""


class LacedColumn(SolvableCase):
    kind: Literal["laced-column"] = "laced-column"
    """The kind of case."""
    length: Length
    """The length between the inner faces of the end plates."""
    channel: Channel
    """The channel of which the chords are made."""
    chord: LacedChord = LacedChord()
    """The make-up and the strength of each of the four chords."""
    lacing: Channel | None = None
    """The channel of the posts and diagonals. By default, that of the chords."""
    x_faces: FacePair
    """The two faces that are parallel to x. Their lacing resists deflection along x."""
    y_faces: FacePair
    """The two faces that are parallel to y. Their lacing resists deflection along y."""
    ends: ColumnEnds = ColumnEnds()
    """The end panels and the pins."""
    imperfection: Bow = Bow()
    """The initial bow of the column."""
    load: ColumnLoad = ColumnLoad()
    """The analysis and the design load."""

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
        section = self.chord_section
        fewest, most = _PANEL_RANGE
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
            width = math.sqrt(12 * inertia / section.A)  # of a solid rectangle with the chord's radius of gyration
            if faces.spacing < width:
                yield Conflict(f"{direction}_faces.spacing", f"the chords, about {width:.0f} wide, would overlap")
        if self.ends.bottom + self.ends.top > self.length / 4:
            yield Conflict("ends.top", "with ends.bottom it exceeds a quarter of the length")
        if not self.pin_length / 20_000 <= self.bow <= self.pin_length / 50:
            yield Conflict(
                "imperfection.bow", f"{self.bow:g} mm is not between 1/20000 and 1/50 of the length between the pins"
            )


Chord, Faces = LacedChord, FacePair  # their names in release 0.1

"""Gusset joints of plane trusses, given with their design forces."""

from collections.abc import Iterator
from typing import Literal

from shelljoint.model.fastenings.connection_parts import Bolts, ConnectionCode, Plate, Weld
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.options.verifiable import VerifiableWelds
from shelljoint.model.params import Conflict, Length
from shelljoint.model.planar.frame_members import Chord, LoadedBrace, pair_problems
from shelljoint.model.planar.joint_ratios import Ratios, chord_stress_ratio, joint_ratios

CLEARANCE = 10.0  # mm between a brace and the chord, and of plate below the chord


class SlottedBrace(LoadedBrace):
    clearance: Length = CLEARANCE
    """The distance from the chord's surface to the nearest point of the brace's end."""


class GussetPlate(Plate):
    length: Length
    """The plate's length along the chord. It is also the length of each fillet between the plate and the chord."""


class GussetWeld(Weld):
    brace_length: Length
    """The length of **each** of the four fillets of a brace."""


class GussetBolts(Bolts):
    """A line of bolts along each brace. `count` is that of one brace."""

    pitch: Length
    """The distance between neighbouring bolts, along the brace."""
    end_distance: Length
    """The distance from the end bolt to the plate's edge, both in the gusset and in the tongue plate."""


class Gusset(VerifiableWelds, AnalysedCase):
    """Up to three slotted braces on a plate that passes through a chord, or stands on it. All axes meet."""

    kind: Literal["gusset"] = "gusset"
    type: Literal["through", "top"]
    """`"through"` is a plate that passes through the chord, and is joined to it by four fillets. `"top"` is a plate
    that stands on the chord, with two fillets."""
    code: ConnectionCode = "current"
    """`"current"` applies the rules of the codes in force, and `"dissertation"` the older rules of the Unicamp
    dissertation."""
    positive_force: Literal["tension", "compression"] = "tension"
    """The sign convention of the members' axial forces: a positive force is `"tension"` or `"compression"`."""
    chord: Chord
    """The chord, with its axial force on each side of the node. The formulas cover only a circular chord."""
    brace1: SlottedBrace
    """The first brace, which is slotted over the plate. The formulas cover only circular braces."""
    brace2: SlottedBrace | None = None
    """An optional second brace, which leans the other way."""
    plate: GussetPlate
    """The gusset plate."""
    weld: GussetWeld
    """The fillet welds of the braces and of the chord, which all have the same size."""
    brace3: SlottedBrace | None = None
    """An optional third brace, which stands between the other two and leans the same way as `brace2`. The formulas do
    not cover it."""
    bolts: GussetBolts | None = None
    """One line of bolts along each brace, where `count` is the number for one brace. With this table, each brace is
    slotted over a tongue plate that is bolted to one side of the gusset. The formulas do not cover a bolted gusset."""

    @property
    def braces(self) -> dict[str, SlottedBrace]:
        braces = {"brace1": self.brace1, "brace2": self.brace2, "brace3": self.brace3}
        return {name: brace for name, brace in braces.items() if brace}

    @property
    def lap(self) -> float:
        """The length in mm over which each brace, or its tongue, lies on the plate."""
        bolts = self.bolts
        return (bolts.count - 1) * bolts.pitch + 2 * bolts.end_distance if bolts else self.weld.brace_length

    def ratios(self) -> Ratios:
        """The plate takes the place of a brace in these ratios, with its thickness as the brace's width."""
        chord = self.chord
        sign = 1 if self.positive_force == "tension" else -1
        sides = [(sign * N, 0.0) for N in (chord.force_left, chord.force_right)]
        n = chord_stress_ratio(chord.A, chord.W, chord.fy, sides)
        return joint_ratios(chord.section, self.plate.thickness, self.plate.thickness, n)

    def problems(self) -> Iterator[Conflict]:
        if self.brace2:
            yield from pair_problems(self.brace1, self.brace2)
        if self.brace3 and not self.brace2:
            yield Conflict("brace3", "it goes between brace1 and brace2, which is missing")

    def checking_problems(self) -> Iterator[Conflict]:
        for key in ("brace3", "bolts"):
            if getattr(self, key):
                yield Conflict(key, "the formulas are for one or two braces that are welded to the plate")
        for key, tube in {"chord": self.chord, **self.braces}.items():
            if not tube.circular:
                yield Conflict(f"{key}.width", "gussets are checked with circular tubes only")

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
    clearance: Length = CLEARANCE  # from the chord's surface to the nearest point of the brace's end


class GussetPlate(Plate):
    length: Length  # along the chord, and of each fillet that joins the two


class GussetWeld(Weld):
    brace_length: Length  # of each of a brace's four fillets


class GussetBolts(Bolts):
    """A line of bolts along each brace. `count` is that of one brace."""

    pitch: Length
    end_distance: Length  # in the gusset, and in the tongue on which the brace is slotted


class Gusset(VerifiableWelds, AnalysedCase):
    """Up to three slotted braces on a plate that passes through a chord, or stands on it. All axes meet."""

    kind: Literal["gusset"] = "gusset"
    type: Literal["through", "top"]
    code: ConnectionCode = "current"
    positive_force: Literal["tension", "compression"] = "tension"
    chord: Chord
    brace1: SlottedBrace
    brace2: SlottedBrace | None = None
    plate: GussetPlate
    weld: GussetWeld
    brace3: SlottedBrace | None = None  # between the others, leaning as brace 2 does
    bolts: GussetBolts | None = None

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
        """It is the plate that stands on the chord, and its width across the chord is its thickness."""
        chord, sign = self.chord, 1 if self.positive_force == "tension" else -1
        sides = [(sign * N, 0.0) for N in (chord.force_left, chord.force_right)]
        n = chord_stress_ratio(chord.A, chord.W, chord.fy, sides)
        return joint_ratios(chord.section, self.plate.thickness, self.plate.thickness, n)

    def problems(self) -> Iterator[Conflict]:
        if self.brace2:
            yield from pair_problems(self.brace1, self.brace2)
        if self.brace3 and not self.brace2:
            yield Conflict("brace3", "it goes between brace1 and brace2, which is missing")

    def checking_problems(self) -> Iterator[Conflict]:
        for key in (key for key in ("brace3", "bolts") if getattr(self, key)):
            yield Conflict(key, "the formulas are for one or two braces that are welded to the plate")
        for key, tube in {"chord": self.chord, **self.braces}.items():
            if not tube.circular:
                yield Conflict(f"{key}.width", "gussets are checked with circular tubes only")

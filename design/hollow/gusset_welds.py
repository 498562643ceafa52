"""The fillets of a gusset plate, and the length that each needs. Forces are in N."""

import math
from collections.abc import Callable
from dataclasses import replace

from shelljoint.design.connections import (
    SHORTEST_FILLET,
    WELD_STRENGTH,
    Steel,
    force_mode,
    shear_strength,
    weld_source,
    weld_strengths,
)
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.gusset_layout import ChordLoad
from shelljoint.design.roots import last_true
from shelljoint.model.checks import Mode
from shelljoint.model.kinds.gusset import Gusset

TOP_WELD_FACTOR = 0.8  # Mukhanov's allowance for the bending of the fillets under a top plate
_LONGEST = 1e6  # mm; no length above it is looked for

Effective = Callable[[float], float]  # from the length of each fillet to the total length that carries the force


def brace_fillets(case: Gusset, name: str) -> tuple[Mode, float]:
    """Return the mode of a brace's four fillets, and the length of each that they and the wall beside them need."""

    def effective(length: float) -> float:
        return 4 * (length if case.code == "dissertation" else _end_loaded(length, case.weld.size))

    brace = case.braces[name]
    force = abs(brace.force)
    mode = _fillets(case, name, 4, effective, case.weld.brace_length, brace, force)
    return mode, max(mode.values["length_needed_mm"], force / (4 * shear_strength(brace)))


def chord_fillets(case: Gusset, load: ChordLoad) -> tuple[Mode, float]:
    """Return the mode of the fillets on the chord, and the length of each that they and the chord's wall need."""
    is_top = case.type == "top"
    factor = TOP_WELD_FACTOR if is_top and case.code == "dissertation" else 1.0

    def effective(length: float) -> float:
        return factor * welded_length(case, load, length)

    mode = _fillets(case, "the chord", 2 if is_top else 4, effective, case.plate.length, case.chord, load.resultant)
    for_wall = _length_for(lambda L: welded_length(case, load, L), load.resultant / shear_strength(case.chord))
    return replace(mode, confirmed=not is_top), max(mode.values["length_needed_mm"], for_wall)


def welded_length(case: Gusset, load: ChordLoad, length: float) -> float:
    """Return the length of fillet on the chord that would carry the resultant at the stress of the worst point."""
    if case.type == "through":  # the two faces share the force, whose resultant lies midway between them
        return 4 * length
    if case.code == "dissertation" or not load.resultant:
        return 2 * length
    at_the_end = math.hypot(load.along, load.across + 6 * load.moment / length)
    return 2 * length * load.resultant / at_the_end


def _end_loaded(length: float, leg: float) -> float:
    """Return the effective length of a fillet that is loaded from its end (AISC 360-22, J2.2b)."""
    legs = min(length / leg, 300)
    return min(1.0, 1.2 - 0.002 * legs) * legs * leg


def _fillets(case: Gusset, name: str, count: int, effective: Effective, length: float, tube: Steel, F: float) -> Mode:
    per_mm = {metal: case.weld.size * r for metal, r in weld_strengths(case.weld, tube.fy, case.plate.fy).items()}
    needed = {f"length_{metal}_mm": _length_for(effective, F / strength) for metal, strength in per_mm.items()}
    values = {"fillets": count, "effective_length_mm": effective(length) / count, **needed}
    values["length_needed_mm"] = max(shortest_fillet(case), *needed.values())
    source = weld_source(case.code, "Eqs 2.1 to 2.4" if count == 4 else "2.2.2, after Mukhanov")
    mode = force_mode(f"welds of {name}", source, min(per_mm.values()) * effective(length), F, values)
    known = {"fy_MPa": min(tube.fy, case.plate.fy), "fw_MPa": case.weld.fw, "leg_mm": case.weld.size}
    part = name if name in case.braces else "plate"
    return explained(mode, part, "weld", WELD_STRENGTH, "F_Rd = fillets effective_length leg fw_d", known=known)


def shortest_fillet(case: Gusset) -> float:
    return max(SHORTEST_FILLET, 4 * case.weld.size)  # AISC 360-22, J2.2b


def _length_for(effective: Effective, total: float) -> float:
    """Return the length of each fillet that gives this effective total; infinite if none does."""
    if effective(_LONGEST) >= total:
        return last_true(lambda length: effective(length) < total, _LONGEST)
    return math.inf

"""What the results of every hollow-section joint share: where a run may stop, and which limit gives the resistance."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.fe.raw import Solved
from shelljoint.model.notices import Notice
from shelljoint.model.options.limits import Limits
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.model.planar.description import HollowJoint
from shelljoint.postproc.criteria.common import after_preload, part_points
from shelljoint.postproc.criteria.first_yield import yield_share
from shelljoint.postproc.criteria.readings import (
    PEAK,
    Reading,
    collapse,
    crossing,
    highest,
    peak,
    record,
    record_resistance,
)
from shelljoint.postproc.criteria.sudden_peaks import ask_to_resolve_sudden_peak
from shelljoint.postproc.criteria.tube_averages import averaged_plastic_strain
from shelljoint.postproc.criteria.tube_feet import deformation_shares

MEMBERS = "member_utilisation"
DEFORMED = "deformation_share"
CONNECTED = "connection_utilisation"  # of bolts and concrete
AVERAGED_STRAIN = "averaged_plastic_strain"
_BREAKS = 0.98 / 0.9  # a bolt's capacity is 0.9 fu As, and it is about to break at 0.98 fu As
_OVERRUN = 1.5  # a run that was given no end goes this far past the deformation limit or a member's failure


def settling_travel(curve: Curve, deformation_share: Floats) -> float:
    """Return the deformation beyond which nothing can change the resistance; infinity if the curve shows none."""
    deformed = curve.crossing(deformation_share, _OVERRUN)
    failed = curve.crossing(curve.columns[MEMBERS], 1.0) if MEMBERS in curve.columns else None
    broken = curve.crossing(curve.columns[CONNECTED], _BREAKS) if CONNECTED in curve.columns else None
    travels = [broken and broken[0], deformed and deformed[0], failed and _OVERRUN * failed[0], collapse(curve)]
    return min((travel for travel in travels if travel is not None), default=math.inf)


def is_settled(curve: Curve) -> bool:
    """Tell whether a joint under given forces has been loaded far enough."""
    return len(curve.x) > 1 and bool(curve.x[-1] >= settling_travel(curve, curve.columns[DEFORMED]))


def record_load_factor(
    outcome: Outcome, limits: Mapping[str, Reading | None], member_failure: str
) -> tuple[str, Reading] | None:
    """Store the load factor and the utilisation of a joint under given forces, and return what governs."""
    reason = "the run reached neither a peak, nor a deformation or strain limit, nor a member's failure"
    if governing := record_resistance(outcome, "load_factor", limits, reason):
        label, reading = governing
        outcome.quantities["utilisation"], outcome.answered = 1 / reading.y, True
        outcome.marks["load factor"] = reading.x, reading.y
        if label == member_failure:
            outcome.warnings.insert(
                0,
                Notice(
                    f"A member fails before the joint ({label}), so load_factor is that member's.",
                    code="member-governs",
                    quantities=["load_factor"],
                ),
            )
        if reading.y < 1:
            outcome.warnings.insert(
                0,
                Notice(
                    f"The joint does not carry the given forces, only {reading.y:.4f} times them.",
                    code="forces-not-carried",
                    severity="doubt",
                    quantities=["load_factor", "utilisation"],
                ),
            )
    ask_to_resolve_sudden_peak(outcome)
    return governing


def reaching(curve: Curve, end: float) -> Callable[[str, float], Reading | None]:
    """Return a reader of where a column reaches a level, if it does by the deformation `end`."""
    counted = curve.up_to(end).columns
    return lambda name, level: crossing(curve, curve.columns[name], level) if counted[name].max() >= level else None


def record_strain_limit(joint: HollowJoint, solved: Solved, outcome: Outcome, name: str, end: float) -> Reading | None:
    """Add the averaged strain to the curve, and return where it reaches its limit."""
    assert solved.raw.fields
    strain = averaged_plastic_strain(joint, solved.model, solved.raw.fields)
    return record_strain(strain, solved, outcome, name, end, joint.limits)


def record_strain(
    strain: Floats, solved: Solved, outcome: Outcome, name: str, end: float, limits: Limits
) -> Reading | None:
    curve = outcome.curve
    curve.columns[AVERAGED_STRAIN] = after_preload(solved.model, solved.raw.history, strain, relative=False)
    limit = reaching(curve, end)(AVERAGED_STRAIN, limits.strain)
    most = curve.up_to(end).columns[AVERAGED_STRAIN].max()
    record(outcome, name, limits.strain_words, limit, f"the averaged plastic strain reached only {100 * most:.1f} %")
    return limit


def deformation_limit(joint: HollowJoint, solved: Solved, curve: Curve, end: float) -> tuple[str, Reading | None]:
    """Return the first limit of indentation or rotation that any foot reaches by `end`, in words and on the curve."""
    return first_deformation_limit(deformation_shares(joint, solved.model, solved.raw.history), solved, curve, end)


def first_deformation_limit(
    used: Mapping[str, Floats], solved: Solved, curve: Curve, end: float
) -> tuple[str, Reading | None]:
    """`used` has the share of each limit at each increment, by the name of its criterion."""
    shares = {words: after_preload(solved.model, solved.raw.history, share) for words, share in used.items()}
    most = np.max(list(shares.values()), axis=0)
    reading = crossing(curve, most, 1.0)
    if not reading or reading.x > end:
        return "deformation limit", None
    return max(shares, key=lambda words: np.interp(reading.x, curve.x, shares[words])), reading


def record_highest(outcome: Outcome, peak_name: str, highest_name: str, end: float) -> None:
    curve = outcome.curve
    top = peak(curve) if curve.up_to(end).first_peak() else None
    record(outcome, peak_name, PEAK, top, "the load had not fallen when the run ended")
    record(outcome, highest_name, "", highest(curve, end), "")


def first_yield_multiple(tubes: Mapping[str, float], elastic: Solved, preload: Solved | None) -> float:
    """Return the multiple of the linear solve's load at first yield, given each part's fy.

    The joint is still linear at so low a load, so the stresses can be scaled.
    """
    fields = elastic.raw.fields
    assert fields
    *earlier, pushed = (frame.stress for frame in fields.frames)
    assert pushed is not None
    start = earlier[0] if earlier else np.zeros_like(pushed)  # a folder of release 0.1 has both in one solve
    if preload and preload.raw.fields:
        start = preload.raw.fields.frames[0].stress
        assert start is not None
        pushed = start + pushed
    assert start is not None
    points = {part: part_points(elastic.model, fields, part) for part in tubes}
    return min(yield_share(start[points[part]], pushed[points[part]], fy) for part, fy in tubes.items())

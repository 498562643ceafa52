"""What is read from the moment-rotation curve of any bolted beam-column joint."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shelljoint.model.fastenings.bolt_rows import BoltRows
from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import PlateContact
from shelljoint.model.fe.raw import Fields, History, RawResult
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.postproc.criteria.common import PLASTIC_STRAIN_LIMIT, part_points, stresses_at
from shelljoint.postproc.criteria.first_yield import first_yield
from shelljoint.postproc.criteria.moment_rotation import strength_class, tangent_intersection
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
from shelljoint.postproc.criteria.springs import record_spring

BALANCE_TOLERANCE = 0.01
AT_SINGLE_POINTS = Notice(
    "first_yield_moment_kNm and plastic_strain_5pct_moment_kNm depend on the mesh: they are read at single points.",
    code="mesh-dependent",
    quantities=["first_yield_moment_kNm", "plastic_strain_5pct_moment_kNm"],
)
BEAM_YIELDS = "beam yields in bending"

_YIELD_SECANT = 0.8  # of the initial stiffness
_FAILURE_DROP = 0.2
_TANGENT_ROTATION = 50.0  # mrad
_OPEN_SPRINGS_PULL = 5.0  # N in all; each open contact spring pulls with a thousandth of a newton


def prying_force(history: History, direction: int = 1) -> Floats:
    """Return the prying force in N, for both halves of the joint.

    Open contact springs pull slightly. That pull is set to zero, but a larger tension still shows.
    """
    force = 2 * direction * history.contact_forces[PlateContact.PRYING][:, 2]
    return np.where((force < 0) & (force > -_OPEN_SPRINGS_PULL), 0.0, force)


@dataclass(frozen=True)
class Fasteners:
    word: str  # "rod" or "bolt", as in the names of results
    rows: range
    capacity: float  # N, of one fastener
    state: str = "capacity"  # what that force is called

    @property
    def columns(self) -> list[str]:
        return [f"{self.word}_row{row}_kN" for row in self.rows]

    @property
    def failure(self) -> str:
        return f"{self.word} {self.state}"

    def forces(self, curve: Curve) -> Floats:
        """Return the largest force in kN in one fastener, at each point of the curve."""
        return np.max([curve.columns[name] for name in self.columns], axis=0)

    def limit(self, curve: Curve) -> Reading | None:
        return crossing(curve, self.forces(curve), self.capacity / 1000)

    def record_limit(self, outcome: Outcome, name: str) -> None:
        largest = self.forces(outcome.curve).max()
        reason = f"a {self.word} carried at most {largest:.1f} of {self.capacity / 1000:.1f} kN"
        record(outcome, name, self.failure, self.limit(outcome.curve), reason)


def bolts_of(bolts: BoltRows) -> tuple[Fasteners, Fasteners]:
    """Return the bolts twice: with their capacity, which limits a resistance, and their failure, which ends a curve."""
    rows = bolts.row_numbers
    return Fasteners("bolt", rows, bolts.strength), Fasteners("bolt", rows, bolts.failing_load, "failure")


def note_early_end(outcome: Outcome, bolts: Fasteners, raw: RawResult) -> None:
    """Accept a solve that diverged after a bolt reached its capacity, since the resistance is known by then."""
    if raw.ending == "diverged" and bolts.limit(outcome.curve):
        outcome.answered = True
        outcome.warnings.append(
            Notice(
                "Past the resistance the curve ends early, since the solver could not follow a yielding bolt.",
                code="short-curve",
                severity="note",
            )
        )


def has_ended(curve: Curve, rotation: float) -> bool:
    return bool(curve.x[-1] >= rotation or collapse(curve, _FAILURE_DROP) is not None)


def record_first_yield(model: FEModel, fields: Fields, strengths: Mapping[str, float], outcome: Outcome) -> None:
    """`strengths` has each part's fy."""
    found = {}
    for part, fy in strengths.items():
        stresses = stresses_at(fields, part_points(model, fields, part))
        on_curve = [np.zeros_like(stresses[0]), *stresses][-len(outcome.curve.x) :]
        if reading := first_yield(outcome.curve, on_curve, fy):
            found[part] = reading
    first = min(found, key=lambda part: found[part].x, default="none")
    outcome.findings["first_yield_part"] = first
    record(outcome, "first_yield_moment_kNm", "first yield", found.get(first), "no steel yielded")
    if first in found and not found[first].y:
        outcome.warnings.append(
            Notice(
                f"The preloads alone yield the {first} locally, so first_yield_moment_kNm is zero.",
                code="preload-effect",
                quantities=["first_yield_moment_kNm"],
            )
        )


def record_criteria(outcome: Outcome, fasteners: Fasteners, rotation: float, *, is_clamped: bool) -> None:
    """Record the points of the curve up to `rotation`. `is_clamped` tells that preloads press the plate on."""
    curve, stiffness = outcome.curve, outcome.quantities["initial_stiffness_kNm_per_rad"]
    assert stiffness
    outcome.end = rotation
    strain = curve.columns["plastic_strain"]
    secant_share = np.divide(1000 * curve.y, stiffness * curve.x, out=np.ones(len(curve.x)), where=curve.x > 0)
    softened = crossing(curve, 1 - secant_share, 1 - _YIELD_SECANT)
    record(outcome, "yield_moment_kNm", "yield", softened, "the joint stayed nearly linear")
    if softened and is_clamped:
        outcome.warnings.append(
            Notice(
                "The preloads clamp the plate, which raises the initial stiffness until the plate lifts off. "
                "yield_moment_kNm may therefore mark the lift-off and not the yielding of any steel.",
                code="preload-effect",
                quantities=["yield_moment_kNm"],
            )
        )
    outcome.record(
        "tangent_intersection_moment_kNm",
        "tangent intersection",
        tangent_intersection(curve, stiffness / 1000, _TANGENT_ROTATION),
        f"the curve has no rising plastic branch that reaches {_TANGENT_ROTATION:g} mrad",
    )
    record(
        outcome,
        "plastic_strain_5pct_moment_kNm",
        "5 % plastic strain",
        crossing(curve, strain, PLASTIC_STRAIN_LIMIT),
        f"the plastic strain reached only {100 * strain.max():.1f} %",
    )
    fasteners.record_limit(outcome, f"{fasteners.word}_capacity_moment_kNm")
    record(outcome, "peak_moment_kNm", PEAK, peak(curve), "the moment had not fallen when the run ended")
    record(outcome, "max_moment_kNm", "", highest(curve, rotation), "")


def record_moment_resistance(
    outcome: Outcome,
    fasteners: Fasteners,
    beam: float,
    column: float,
    rotation: float,
    more: Mapping[str, Reading | None] | None = None,
) -> tuple[str, Reading] | None:
    """Record the highest moment up to the rotation limit, a fastener's capacity or the beam's, and what follows.

    `beam` and `column` are the members' plastic moments in kN·m, and `rotation` is the limit in mrad. `more` holds
    any further limits.
    """
    curve = outcome.curve
    limits = {
        f"{rotation:g} mrad rotation": crossing(curve, curve.x, rotation),
        fasteners.failure: fasteners.limit(curve),
        BEAM_YIELDS: crossing(curve, curve.y, beam),
        **(more or {}),
    }
    reason = f"the curve ends at {min(curve.x[-1], outcome.end):.3g} mrad, before {rotation:g} mrad or any failure"
    governing = record_resistance(outcome, "moment_resistance_kNm", limits, reason)
    record_spring(outcome, "moment_resistance_kNm", outcome.end)
    forces = [*fasteners.columns, "prying_kN"]
    at_resistance = ["secant_stiffness_kNm_per_rad", *forces]
    outcome.quantities |= dict.fromkeys(at_resistance)
    outcome.findings["strength_class"] = "unknown"
    if not governing:
        outcome.warnings.append(
            Notice(
                f"The secant stiffness and the {fasteners.word} and prying forces are null, as the resistance is.",
                code="not-reached",
                quantities=at_resistance,
            )
        )
        return None
    label, limit = governing
    outcome.answered = peak(curve) is not None
    service = curve.crossing(curve.y, 2 / 3 * limit.y)
    if service and service[0] > 0:
        outcome.quantities["secant_stiffness_kNm_per_rad"] = 1000 * service[1] / service[0]
    outcome.quantities |= {name: float(np.interp(limit.x, curve.x, curve.columns[name])) for name in forces}
    # EN 1993-1-8, Figure 5.5. Where the beam governs, the two moments are equal but for rounding errors.
    full_strength = min(beam, 2 * column)
    outcome.findings["strength_class"] = strength_class(round(limit.y, 6), round(full_strength, 6))
    if label == BEAM_YIELDS:
        outcome.warnings.insert(
            0,
            Notice(
                "The beam yields before the joint gives way, so the resistance is the beam's.",
                code="member-governs",
                quantities=["moment_resistance_kNm"],
            ),
        )
    return governing

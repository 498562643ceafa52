"""Where each point of a sweep stands, and what it gave."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from shelljoint.model.notices import Notice, as_entries
from shelljoint.model.verdicts import Verdict, worst
from shelljoint.pipeline.checking import findings_of, verdict_of_findings
from shelljoint.postproc.report.answer import answer_name
from shelljoint.postproc.report.utilisations import Utilisation, utilisations_of
from shelljoint.sweeps.plan import Plan, Point
from shelljoint.sweeps.resume import find_stored
from shelljoint.sweeps.store import Note
from shelljoint.sweeps.tables.derived import further_columns, known_of, label_of

STATUSES = ("complete", "partial", "failed", "invalid", "running", "queued", "pending")
UNDER_WAY = ("running", "queued")
UNFINISHED = (*UNDER_WAY, "pending")


@dataclass(frozen=True)
class Row:
    """One point of a sweep, with the fields of its `Result`.

    Attributes:
        keys: the values of the varied keys, the study's variables and its expressions, in the case's units.
        quantities: its result's, and the study's further columns.
        status: "complete", "partial", "failed", "invalid", "running", "queued" or "pending".
        reason: why it is not complete.
        verdict: its result's, or the code's if it was only checked. A point without either has "no-answer".

    Example:
        >>> rows = shelljoint.sweep("yt-joint", {"gap": [20, 40]}, out="gaps", check_only=True, plots=False)
        >>> rows.rows[0].keys, rows.rows[0].status
        ({'gap': 20}, 'complete')
    """

    name: str
    keys: dict[str, Any]
    status: str
    reason: str = ""
    folder: Path | None = None  # None for a point that is invalid or only checked
    quantities: dict[str, float | None] = field(default_factory=dict)
    findings: dict[str, str] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    seconds: float | None = None
    final: bool = False  # the same sweep would not solve it again
    verdict: Verdict = "no-answer"
    utilisations: list[Utilisation] = field(default_factory=list)  # by the model, by the code and in a member

    @property
    def utilisation(self) -> float | None:
        """The highest of them, or None without a design load."""
        return max((used.value for used in self.utilisations), default=None)

    @property
    def notices(self) -> list[dict[str, Any]]:
        """Its warnings as result.json lists them, each with `code`, `severity`, `quantities` and `text`."""
        return as_entries(self.warnings)


@dataclass(frozen=True)
class SweepProgress:
    """Where a sweep stands. Points that an earlier sweep solved count as done.

    Attributes:
        done, total: numbers of points.
        running: the names of those being solved.

    Example:
        >>> seen = []
        >>> _ = shelljoint.sweep("laced-column", {"length": [1400]}, plots=False, progress=seen.append)
        >>> seen[-1].done, seen[-1].total
        (1, 1)
    """

    done: int
    total: int
    running: tuple[str, ...] = ()
    seconds_left: float | None = None  # None until a point has shown how long one takes
    finished: Row | None = None  # the point that has just ended
    notice: str = ""  # such as the number of a job that has just been submitted


SweepProgressCallback = Callable[[SweepProgress], None]


def read_row(root: Path, plan: Plan, point: Point, note: Note | None = None) -> Row:
    """Return a point's row from its folder, or from the note on its last try if the folder does not settle it."""
    row = _stored_row(root, point, point.versions or plan.versions, note)
    if point.problem:
        return row
    only_in_plan = {name: value for name, value in point.quantities.items() if name not in row.quantities}
    quantities = row.quantities | only_in_plan
    if plan.columns:
        quantities |= further_columns(plan, point, quantities | row.findings | {"status": row.status})
    row = replace(row, quantities=quantities)
    return replace(row, name=label_of(plan.label, known_at(plan, point, row)) or row.name) if plan.label else row


def known_at(plan: Plan, point: Point, row: Row) -> Mapping[str, Any]:
    """Return all that an expression may use of a point, by name."""
    return known_of(plan, point, row.quantities | row.findings | {"status": row.status})


def _stored_row(root: Path, point: Point, versions: dict[str, str], note: Note | None) -> Row:
    if point.problem:
        return Row(point.name, point.keys, "invalid", point.problem, final=True)
    if point.fingerprint is None:
        values = point.quantities, point.findings, point.warnings
        checked = Row(point.name, point.keys, "complete", "", None, *values, versions=versions, final=True)
        verdict = verdict_of_findings(point.findings, point.warnings)
        used = utilisations_of(point.quantities, {"verdict": verdict}, None)
        # Release 0.1 stored a utilisation without a verdict.
        verdict = worst([verdict, *("fails" if each.is_exceeded else "passes" for each in used)])
        return replace(checked, verdict=verdict, utilisations=used)
    row = Row(point.name, point.keys, "pending", "It has not been solved yet.", root / point.folder)
    stored = find_stored(root / point.folder, point.fingerprint, versions)
    if note and note.digest == point.fingerprint.digest:
        settled = stored and stored.final and (stored.result.status == "complete" or note.status not in UNDER_WAY)
        if not settled:
            return replace(row, status=note.status, reason=note.reason)
    if stored is None:
        return row
    result = stored.result
    answer = answer_name(result.quantities, result.kind)
    return replace(
        row,
        status=result.status,
        folder=result.folder,
        reason="" if result.status == "complete" else next(iter(result.warnings), ""),
        quantities=result.quantities,
        findings=result.findings | (findings_of(result.design) if result.design else {}),
        warnings=result.warnings,
        assumptions=result.assumptions,
        versions=result.provenance["versions"],
        seconds=result.provenance.get("seconds"),
        final=stored.final,
        verdict=result.verdict,
        utilisations=utilisations_of(result.quantities, result.design or {}, answer),
    )


def seconds_left(durations: list[float], waiting: int, elapsed: list[float], slots: int) -> float | None:
    """Estimate the time to the end from the finished points' durations and the running points' ages."""
    if not durations:
        return None
    usual = sum(durations) / len(durations)
    busy_slots = [max(usual - age, 0.0) for age in elapsed]
    idle_slots = [0.0] * (max(slots, 1) - len(elapsed))
    free_at = sorted(busy_slots + idle_slots)
    rounds, extra = divmod(waiting, len(free_at))
    return max(start + usual * (rounds + (slot < extra)) for slot, start in enumerate(free_at))

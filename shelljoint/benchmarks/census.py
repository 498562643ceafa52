"""Solves seeded random cases, to count how many give an answer and to see whether increments or mesh matter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from os import PathLike
from pathlib import Path

import tomli_w

from shelljoint.benchmarks.random_cases import OTHER_FAMILIES, Tables, random_case
from shelljoint.casefiles.loading import load
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import SOLVABLE_KINDS
from shelljoint.model.notices import with_code
from shelljoint.model.params import suggestion
from shelljoint.pipeline.folders import write_atomically
from shelljoint.pipeline.preparing import solvable
from shelljoint.postproc.criteria.readings import RESOLUTION
from shelljoint.sweeps.api import sweep
from shelljoint.sweeps.tables.result import SweepResult
from shelljoint.sweeps.tables.rows import Row, SweepProgressCallback

COUNTS = {name: kind.census_count for name, kind in SOLVABLE_KINDS.items()} | dict.fromkeys(OTHER_FAMILIES, 8)
REFINED = 20  # tubular cases that are also solved with more increments
REFINEMENT = 4
MESH_TOLERANCE = 0.03  # of the standard mesh against the fine one
_QUALITIES = ("standard", "fine")

Quantities = Mapping[str, float | None]
Changes = dict[str, dict[str, float]]  # by quantity and case, as a share; infinity if only one of two runs has it


@dataclass(frozen=True)
class Census:
    sweep: SweepResult
    cases: dict[str, Tables]  # by name
    failures: dict[str, str]  # the reason, by name; each has a case file in the folder failures/
    changes: Changes  # with more increments
    mesh_changes: Changes = field(default_factory=dict)  # of the standard mesh over the fine one

    @property
    def passed(self) -> bool:
        return not self.failures and _within(self.changes, RESOLUTION) and _within(self.mesh_changes, MESH_TOLERANCE)

    def totals(self) -> list[list[str]]:
        seconds = {row.name: row.seconds or 0.0 for row in self.sweep}
        lines = [["kind", "cases", "failures", "complete", "mean s", "longest s"]]
        for kind in dict.fromkeys(case["kind"] for case in self.cases.values()):
            names = [name for name, case in self.cases.items() if case["kind"] == kind]
            failed, times = len(self.failures.keys() & names), [seconds[name] for name in names]
            figures = f"{100 * (1 - failed / len(names)):.1f} %", f"{sum(times) / len(names):.0f}", f"{max(times):.0f}"
            lines.append([kind, str(len(names)), str(failed), *figures])
        return lines

    def largest_changes(self) -> list[list[str]]:
        header = ["load", "cases", f"largest change with {REFINEMENT} times the increments", "in"]
        return [header, *_worst(self.changes)]

    def largest_mesh_changes(self) -> list[list[str]]:
        return [["result", "cases", "standard against fine, at worst", "in"], *_worst(self.mesh_changes)]


def _within(changes: Changes, tolerance: float) -> bool:
    return all(abs(change) <= tolerance for by_case in changes.values() for change in by_case.values())


def _worst(changes: Changes) -> list[list[str]]:
    lines = []
    for quantity, by_case in changes.items():
        name, change = max(by_case.items(), key=lambda item: abs(item[1]))
        lines.append([quantity, str(len(by_case)), f"{100 * change:+.2f} %", name])
    return lines


def census(
    counts: Mapping[str, int] = COUNTS,
    *,
    seed: int = 1,
    refined: int = REFINED,
    meshes: int = 0,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    ccx: str | PathLike[str] | None = None,
    progress: SweepProgressCallback | None = None,
) -> Census:
    """Solve the cases as a sweep (results/census-SEED by default), so that the same call resumes it.

    The first `meshes` shell cases of each kind are also solved on the standard and the fine mesh.

    Raises:
        InputError: a kind has no random cases, or the folder cannot be used.
    """
    for kind in counts.keys() - COUNTS.keys():
        raise InputError(f'--count: "{kind}" is not a solvable kind; {suggestion(kind, COUNTS)}')
    drawn = [random_case(kind, seed, number) for kind, count in counts.items() for number in range(count)]
    cases = {case["name"]: case for case in drawn}
    twins = {
        f"{name}-refined": name for name in [n for n, case in cases.items() if case["kind"] == "tubular"][:refined]
    }
    points = {name: {"case": case} for name, case in cases.items()}
    points |= {twin: {"case": cases[name] | {"solver": {"refinement": REFINEMENT}}} for twin, name in twins.items()}
    remeshed = [name for kind in counts for name in _shell_cases(cases, kind)[:meshes]]
    for name, quality in product(remeshed, _QUALITIES):
        points[f"{name}-{quality}"] = {"case": cases[name] | {"mesh": cases[name]["mesh"] | {"quality": quality}}}
    folder, settings = out or Path("results", f"census-{seed}"), {"output.keep": "numbers"}
    result = sweep(
        None,
        points=points,
        out=folder,
        overrides=settings,
        jobs=jobs,
        ccx=ccx,
        progress=progress,
        plots=False,
        solve=True,
    )
    rows = {row.name: row for row in result}
    failures = {name: why for name, point in points.items() if (why := failure(rows[name], point["case"]))}
    _save_failures(result.folder / "failures", {name: points[name]["case"] for name in failures}, list(points))
    changes: Changes = {}
    for twin, name in twins.items():
        for quantity, change in load_changes(rows[name].quantities, rows[twin].quantities).items():
            changes.setdefault(quantity, {})[name] = change
    by_mesh: Changes = {}
    for name in remeshed:
        kind, (standard, fine) = cases[name]["kind"], (rows[f"{name}-{quality}"].quantities for quality in _QUALITIES)
        for quantity, change in answer_changes(kind, standard, fine).items():
            by_mesh.setdefault(f"{kind}: {quantity}", {})[name] = change
    return Census(result, cases, failures, changes, by_mesh)


def _shell_cases(cases: Mapping[str, Tables], kind: str) -> list[str]:
    own = (name for name in cases if name.rsplit("-", 2)[0] == kind)
    return [name for name in own if cases[name]["mesh"].get("elements") != "solid"]


def failure(row: Row, case: Tables) -> str:
    """Return why a point is a failure, or nothing. A case that fixes its own displacement may end before its answer."""
    if row.status != "complete":
        return f"{row.status}: {row.reason}"
    if unresolved := with_code(row.warnings, "coarse-increments"):
        return unresolved[0]
    kind = SOLVABLE_KINDS[case["kind"]]
    answer = next(name for name in (kind.answer, *kind.other_answers) if name in row.quantities)
    is_answered = row.quantities[answer] is not None or solvable(load(case))[0].has_own_end
    return "" if is_answered else f"{answer} is null"


def load_changes(coarse: Quantities, fine: Quantities) -> dict[str, float]:
    """Return the change of each load that either run reports, as a share of the finer run's."""
    loads = [name for name in fine if name.endswith(("_kN", "_kNm")) and not name.startswith("design_")]
    return _changes(loads, coarse, fine)


def answer_changes(kind: str, coarse: Quantities, fine: Quantities) -> dict[str, float]:
    """Return the same for a kind's resistance, and for its stiffness or buckling load."""
    known = SOLVABLE_KINDS[kind]
    answers = (known.answer, *known.other_answers, known.linear_answer)
    names = [name for name in fine if name in answers or name.startswith(("initial_stiffness", "joint_stiffness"))]
    return _changes(names, coarse, fine)


def _changes(names: list[str], coarse: Quantities, fine: Quantities) -> dict[str, float]:
    changes = {}
    for name in names:
        before, after = coarse.get(name), fine[name]
        if before is None and after is None:
            continue
        changes[name] = 0.0 if before == after else before / after - 1 if before and after else float("inf")
    return changes


def _save_failures(folder: Path, failed: Mapping[str, Tables], names: list[str]) -> None:
    for name in names:
        (folder / f"{name}.toml").unlink(missing_ok=True)
    for name, case in failed.items():
        folder.mkdir(exist_ok=True)
        write_atomically(folder / f"{name}.toml", tomli_w.dumps(case).encode())

"""Writes a result's files, and places them so that no earlier result is lost by accident."""

import json
import os
import time
import traceback
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path

from shelljoint.casefiles.loading import load
from shelljoint.casefiles.toml_text import case_to_data
from shelljoint.model.errors import InputError
from shelljoint.model.fe.raw import Solved
from shelljoint.model.notices import Notice
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.outcome import Outcome
from shelljoint.pipeline.analyses import as_shown
from shelljoint.pipeline.drawing import FIELDS_FILE, present, present_answer
from shelljoint.pipeline.folders import RESULT_FILE, Staging, staging
from shelljoint.pipeline.groundwork import Groundwork
from shelljoint.pipeline.identity import case_changes
from shelljoint.pipeline.results import UNFINISHED, Result, open_result, write_columns
from shelljoint.solvers.process import peak_memory_mb

FAULT_FILE = "fault.txt"

_RANKS = {"failed": 0, "partial": 1, "complete": 2}
_NAMED_KEYS = 4


def record_fault(folder: Path, error: BaseException) -> str:
    """Store an unexpected exception's traceback, and return its description."""
    (folder / FAULT_FILE).write_text("".join(traceback.format_exception(error)), encoding="utf-8")
    return f"a fault in shelljoint ({type(error).__name__}: {error}); please report it with {FAULT_FILE}"


def write_outputs(
    folder: Path,
    case: AnalysedCase,
    result: Result,
    outcome: Outcome | None,
    solves: Mapping[str, Solved],
    groundwork: Groundwork | None = None,
    threads: int = 1,
) -> Result:
    """Write the tables, and as much else as the case keeps. The numbers survive a fault in the pictures or pages."""
    if outcome:
        write_columns(folder / "curve.csv", outcome.curve.columns)
        for name, columns in outcome.tables.items():
            write_columns(folder / f"{name}.csv", columns)
    if case.output.keep == "resistance" and outcome:
        present_answer(folder / FIELDS_FILE, case, outcome, as_shown(solves, outcome))
    if case.output.keep == "all":
        try:
            present(folder, case, result, outcome, as_shown(solves, outcome), groundwork, threads)
        except Exception as error:
            cause = str(error) if isinstance(error, OSError) else record_fault(folder, error)
            warning = f"Some pictures and the report are missing, after {cause}. `shelljoint post` draws them again."
            return replace(
                result, warnings=[*result.warnings, Notice(warning, code="pictures-missing", severity="note")]
            )
    return result


def with_cost(result: Result, started: float) -> Result:
    """Add the run's time and memory. The solves list CalculiX's own."""
    cost = {"seconds": round(time.monotonic() - started, 2), "memory_mb": round(peak_memory_mb(os.getpid()))}
    return replace(result, provenance=result.provenance | cost)


def write_result(stage: Staging, result: Result, keep: list[str]) -> None:
    """Write result.json among the staged files. `keep` names those of the last run that stay."""
    provenance = result.provenance | {"files": stage.files() + keep}
    text = json.dumps(result.as_dict() | {"provenance": provenance}, indent=2, ensure_ascii=False, allow_nan=False)
    (stage.path / RESULT_FILE).write_text(text + "\n", encoding="utf-8")


def place(stage: Staging, case: AnalysedCase, *, is_chosen: bool) -> Result:
    """Commit a staged run. What became of an earlier result is added to the returned warnings, but not stored.

    A result that is worse than the folder's goes into a subfolder. Another case's result is moved aside, unless the
    user chose the folder.
    """
    result, earlier = open_result(stage.path), _earlier(stage.target)
    if earlier and _RANKS[result.status] < _RANKS[earlier.status]:
        with staging(stage.target / UNFINISHED) as below:
            stage.hand_over(below)
            placed = place(below, case, is_chosen=True)
        return _noted(placed, f"{stage.target} keeps its {earlier.status} result; this one is in {placed.folder}.")
    stage.refuse_foreign(stage.files())
    notice = ""
    if earlier and earlier.status != "failed" and (changes := _changes(case, stage.target)):
        notice = f"This run has replaced the result in {stage.target}, which had {changes}."
        if not is_chosen:
            aside = _free_sibling(stage.target)
            stage.move_earlier(aside)
            notice = f"{stage.target} held a result with {changes}, which is now in {aside}."
    stage.commit()
    _drop_unfinished(stage.target / UNFINISHED)
    return _noted(open_result(stage.target), notice)


def _earlier(folder: Path) -> Result | None:
    try:
        return open_result(folder)
    except InputError:
        return None


def _noted(result: Result, text: str) -> Result:
    if not text:
        return result
    return replace(result, warnings=[*result.warnings, Notice(text, code="earlier-result", severity="note")])


def _changes(case: AnalysedCase, folder: Path) -> str:
    """Return, in words, the keys in which a folder's case differs from this one."""
    try:
        earlier = load(folder / "case.toml").resolved()  # with the defaults of keys that its release did not have
    except (InputError, OSError):
        return "a case that can no longer be read"
    changes = case_changes(case_to_data(case), case_to_data(earlier))
    shown = [_earlier_value(key, value) for key, value in changes.items()]
    more = f" and {len(shown) - _NAMED_KEYS} more changes" if len(shown) > _NAMED_KEYS else ""
    return ", ".join(shown[:_NAMED_KEYS]) + more


def _earlier_value(key: str, value: object) -> str:
    if value is None:
        return f"no {key}"
    return f"another {key}" if isinstance(value, list | dict) else f"{key} = {value}"


def _free_sibling(folder: Path) -> Path:
    siblings = (folder.with_name(f"{folder.name}-earlier-{number}") for number in count(1))
    return next(sibling for sibling in siblings if not os.path.lexists(sibling))


def _drop_unfinished(folder: Path) -> None:
    """Remove an attempt that this run has overtaken, unless `post` can finish it or has done so."""
    attempt = _earlier(folder)
    if attempt and attempt.status != "complete" and attempt.ending != "fault":
        with staging(folder) as stage:
            stage.remove_earlier()

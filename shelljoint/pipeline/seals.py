"""Sees whether a result folder's solver files are still those that its run made."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from shelljoint.compat.stored_warnings import upgraded
from shelljoint.model.errors import InputError
from shelljoint.model.fe.raw import Solved
from shelljoint.pipeline.results import Result
from shelljoint.pipeline.solving import require_results
from shelljoint.solvers.runner import read_solve
from shelljoint.solvers.stored_solves import READ_FILES, clock_at_solve, is_deck_of_its_model

SEALS = "solver_files"  # in a result's provenance

_HEAD_BYTES = 512  # they hold the time of the solve
_CLOCK_SLACK = 5  # seconds
_TIME_ZONES = range(-12 * 3600, 14 * 3600 + 1, 900)  # seconds ahead of UTC


def seals(folder: Path, solves: Iterable[str]) -> dict[str, Any]:
    """Return the provenance by which a change to the files of these solves can be seen."""
    paths = (folder / "solver" / f"{name}{suffix}" for name in solves for suffix in READ_FILES)
    return {SEALS: {path.name: _seal(path) for path in paths if path.is_file()}}


def _seal(path: Path) -> dict[str, Any]:
    """Line endings are left out, since a transfer between systems may change them."""
    whole, head, size = hashlib.sha256(), "", 0
    with path.open("rb") as file:
        while part := file.read(2**20):
            part = part.replace(b"\r", b"")
            head = head or hashlib.sha256(part[:_HEAD_BYTES]).hexdigest()[:16]
            whole.update(part)
            size += len(part)
    return {"bytes": size, "head": head, "digest": whole.hexdigest()[:32]}


def stored_deck(result: Result, name: str) -> Path:
    return result.folder / "solver" / f"{name}.inp"


def read_unchanged(result: Result) -> dict[str, Solved]:
    """Return a folder's solves. A file that is only cut short, as by a copy that failed, gives the part that is whole.

    Raises:
        InputError: a file was changed after the run.
        AnalysisError: one is damaged.
    """
    changed = dict(_changed_files(result))
    _refuse(result, [path for path in changed if path.suffix == ".inp"])
    solves = {name: read_solve(stored_deck(result, name)) for name in result.provenance["solves"]}
    _refuse(result, [path for path, is_cut in changed.items() if not (is_cut and solves[path.stem].raw.is_mishap)])
    for solved in solves.values():
        solved.model.warnings = upgraded(vars(solved.model))["warnings"]
    return {name: require_results(name, solved) for name, solved in solves.items()}


def is_unchanged(result: Result) -> bool:
    return not any(_changed_files(result))


def _refuse(result: Result, changed: list[Path]) -> None:
    if changed:
        names = ", ".join(f"solver/{path.name}" for path in changed)
        raise InputError(
            f"{result.folder}: {names} {'were' if changed[1:] else 'was'} changed after the solve, so the results "
            "would mix two models; use `shelljoint run` on its case.toml. Solve by hand only in a copy of the folder."
        )


def _changed_files(result: Result) -> Iterator[tuple[Path, bool]]:
    """Yield each file that differs from the one that the run made, and whether it may merely be cut short."""
    if SEALS not in result.provenance:
        yield from ((path, False) for path in _changed_without_seals(result))
        return
    for name, now in seals(result.folder, result.provenance["solves"])[SEALS].items():
        then = result.provenance[SEALS].get(name)
        if now != then:
            is_start = then is not None and now["head"] == then["head"] and now["bytes"] < then["bytes"]
            yield result.folder / "solver" / name, is_start


def _changed_without_seals(result: Result) -> Iterator[Path]:
    """Judge a folder of an earlier release by what its files hold. A copy renews their dates, so those tell nothing."""
    for name in result.provenance["solves"]:
        deck = stored_deck(result, name)
        if deck.is_file() and not is_deck_of_its_model(deck):
            yield deck
        if (clock := clock_at_solve(deck)) and not _may_be_during_run(clock, result.provenance):
            yield deck.with_suffix(".frd")


def _may_be_during_run(clock: datetime, provenance: Mapping[str, Any]) -> bool:
    """Tell whether a clock in some time zone showed this while the run lasted."""
    try:
        since_start = (clock - datetime.fromisoformat(provenance["date"])).total_seconds()
        duration = float(provenance["seconds"])
    except (KeyError, TypeError, ValueError):
        return True
    return any(-_CLOCK_SLACK <= since_start - zone <= duration + _CLOCK_SLACK for zone in _TIME_ZONES)

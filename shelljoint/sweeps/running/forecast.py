"""Forecasts the time, the disk space and the files that a sweep's missing points will take."""

import json
import math
import os
import shutil
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from shelljoint.model.kinds import KINDS
from shelljoint.model.notices import Notice
from shelljoint.postproc.report.sweep_series import evenly
from shelljoint.sweeps.plan import Task
from shelljoint.sweeps.tables.forecast import Forecast, size_in_words
from shelljoint.sweeps.tables.rows import Row

_BLOCK_BYTES = 4096  # the least that a file or a folder takes
_MOST_READ = 40  # points whose case or folder is looked at
_FULL = 0.9  # of the free space
_START_SECONDS = 1.0  # of a worker, before its run's own clock starts
_DRAWING_SECONDS = 3.0
_QUALITY_FACTORS = {"draft": 0.6, "standard": 1.0, "fine": 2.6}  # on the number of elements


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    files: float


def forecast(root: Path, waiting: Sequence[Task], solved: Sequence[Row], jobs: int | None) -> Forecast:
    """Scale the usual cost of such cases by what the sweep's solved points have taken, if it has any."""
    cases = [json.loads(task.case) for task in evenly(waiting, _MOST_READ)]
    each = _mean([_usual_cost(case) for case in cases])
    keep = cases[0]["output"]["keep"]
    pairs = [pair for row in evenly(solved, _MOST_READ) if (pair := _usual_and_measured(row, keep))]
    if pairs:
        usual, measured = (_mean(costs) for costs in zip(*pairs, strict=True))
        each = Cost(*(value * found / expected for value, found, expected in zip(each, measured, usual, strict=True)))
    points = len(waiting)
    free_mb, free_files = _room(root)
    seconds, megabytes, files = (points * value for value in each)
    return Forecast(
        points, seconds, megabytes, round(files), jobs and min(jobs, points), len(pairs), free_mb, free_files
    )


def disk_warnings(found: Forecast, waiting: Sequence[Task]) -> list[Notice]:
    """Warn if the points are likely to fill the disk."""
    if found.free_megabytes is not None and found.megabytes > _FULL * found.free_megabytes:
        need = f"about {size_in_words(found.megabytes)}, and it has {size_in_words(found.free_megabytes)} free"
    elif found.free_files is not None and found.files > _FULL * found.free_files:
        need = f"about {found.files:,} files, and it has room for {found.free_files:,}"
    else:
        return []
    keeps_all = json.loads(waiting[0].case)["output"]["keep"] == "all"
    remedy = "Use --keep resistance, which takes under 1 MB a point, or" if keeps_all else "Make room, or use"
    words = f"This sweep may fill the disk: its unsolved points need {need}. {remedy} --out on another disk."
    return [Notice(words, code="disk-may-fill", severity="caution")]


def _mean(costs: Sequence[Cost]) -> Cost:
    return Cost(*(sum(values) / len(costs) for values in zip(*costs, strict=True)))


def _usual_cost(case: Mapping[str, Any]) -> Cost:
    """Estimate the cost of a case. Time and disk space are both taken as proportional to the number of elements."""
    seconds, megabytes = KINDS[case["kind"]].usual_cost
    size = _QUALITY_FACTORS[case["mesh"]["quality"]] * case["mesh"]["refinement"] ** 2
    size *= 2 if case.get("symmetry") in ("full", False) else 1
    size *= 3 if case["mesh"].get("elements") == "solid" else 1
    seconds *= size * case["solver"]["refinement"] * max(len(case.get("loads", ())), 1)
    return {
        "all": Cost(_START_SECONDS + _DRAWING_SECONDS + seconds, 4 + megabytes * size, 40),
        "resistance": Cost(_START_SECONDS + seconds, min(0.1 + 0.45 * size, 0.95), 7),
        "numbers": Cost(_START_SECONDS + seconds, 0.05, 6),
    }[case["output"]["keep"]]


def _usual_and_measured(row: Row, keep: str) -> tuple[Cost, Cost] | None:
    """Return a solved point's estimated and measured costs, or None if it was solved with another `keep`."""
    with suppress(OSError, ValueError, KeyError):
        if row.folder and row.seconds:
            case = tomllib.loads((row.folder / "case.toml").read_text(encoding="utf-8"))
            if case["output"]["keep"] == keep:
                return _usual_cost(case), Cost(_START_SECONDS + row.seconds, *_space_of(row.folder))
    return None


def _space_of(root: Path) -> tuple[float, int]:
    """Return a folder's megabytes and files."""
    blocks = files = 0
    for folder, _, names in os.walk(root):
        blocks += 1 + sum(math.ceil(Path(folder, name).stat().st_size / _BLOCK_BYTES) for name in names)
        files += len(names)
    return blocks * _BLOCK_BYTES / 1e6, files


def _room(root: Path) -> tuple[float | None, int | None]:
    """Return the free megabytes and files of the disk on which a folder is, or will be."""
    try:
        existing = next(folder for folder in (root.absolute(), *root.absolute().parents) if os.path.exists(folder))
        counts = os.statvfs(existing) if hasattr(os, "statvfs") else None
        return shutil.disk_usage(existing).free / 1e6, counts.f_favail if counts and counts.f_files else None
    except (OSError, StopIteration):
        return None, None

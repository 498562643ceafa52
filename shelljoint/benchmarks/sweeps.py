"""How a sweep's own work grows with its points, and what a second job gains."""

import json
import multiprocessing
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import tomli_w

from shelljoint.model.errors import AnalysisError
from shelljoint.pipeline import run
from shelljoint.pipeline.results import open_result
from shelljoint.solvers.process import peak_memory_mb
from shelljoint.sweeps.api import SweepResult, collect, sweep
from shelljoint.sweeps.points.planning import make_plan
from shelljoint.sweeps.points.study_file import gather_study
from shelljoint.sweeps.store import SweepFolder

_CASE = "yt-joint"
_DRAFT = {"mesh.quality": "draft", "load.displacement": None}
_SAMPLED_STUDY: dict[str, object] = {
    "case": _CASE,
    "conditions": ["beta * gamma > 3"],  # which every point meets
    "parameters": {
        "beta": {"from": 0.4, "to": 0.9},
        "gamma": {"from": 8, "to": 25},
        "gap_ratio": {"from": 2, "to": 10},
        "brace2.angle": {"from": 30, "to": 60},
    },
    "set": _DRAFT
    | {
        "output.keep": "numbers",
        "chord.thickness": "= chord.diameter / (2 * gamma)",
        "brace1.diameter": "= beta * chord.diameter",
        "brace2.diameter": "= brace1.diameter",
        "gap": "= gap_ratio * chord.thickness",
    },
    "columns": {"strength": "= 1000 * resistance_kN / (design.fy * chord.thickness**2)"},
}


@dataclass(frozen=True)
class Bookkeeping:
    points: int
    planning_seconds: float  # validating every point, and writing the plan
    collecting_seconds: float  # reading every result, and writing the table, the plots and the report
    memory_mb: float = 0.0  # the most that either takes


@dataclass(frozen=True)
class Throughput:
    points: int
    jobs: int
    one_job_seconds: float
    many_jobs_seconds: float
    ccx_slowdown: float  # of each solve when it has company: the machine's share of any shortfall

    @property
    def speedup(self) -> float:
        return self.one_job_seconds / self.many_jobs_seconds


def bookkeeping(sizes: Sequence[int] = (1000, 10_000)) -> list[Bookkeeping]:
    """Time sampled studies of the YT joint without their solves: each point gets a copy of one real result."""
    with tempfile.TemporaryDirectory() as scratch:
        solved = run(_CASE, Path(scratch, "solved"), overrides=_DRAFT | {"output.keep": "numbers"}).folder
        return [_time_bookkeeping(size, solved, Path(scratch, f"sweep-{i}")) for i, size in enumerate(sizes)]


def _time_bookkeeping(size: int, solved: Path, out: Path) -> Bookkeeping:
    study = _SAMPLED_STUDY | {"sample": {"count": size}}
    planning, planning_mb = cost_of(_plan, study, out)
    for folder, task in make_plan(gather_study(study))[1].items():
        shutil.copytree(solved, out / folder, ignore=shutil.ignore_patterns(".*"))
        (out / folder / "case.toml").write_text(tomli_w.dumps(json.loads(task.case)), encoding="utf-8")
    collecting, collecting_mb = cost_of(_collect, out)
    return Bookkeeping(size, planning, collecting, max(planning_mb, collecting_mb))


def cost_of(work: Callable[..., object], *arguments: object) -> tuple[float, float]:
    """Return the processor's seconds and the most memory that a new process takes for this, from its start."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, work, *arguments).result()


def _measured(work: Callable[..., object], *arguments: object) -> tuple[float, float]:
    work(*arguments)
    return time.process_time(), peak_memory_mb(os.getpid())


def _plan(study: Mapping[str, object], out: Path) -> None:
    folder, (plan, _) = SweepFolder(out), make_plan(gather_study(study))
    with folder.claimed():
        folder.save(plan)


def _collect(out: Path) -> None:
    _require_complete(collect(out))


def throughput(jobs: int = 2, points: int = 12) -> Throughput:
    """Time the same whole sweep, of draft YT joints that differ little, with one job and with `jobs`."""
    seconds, solving = [], []
    for count in (1, jobs):
        with tempfile.TemporaryDirectory() as out:
            started = time.perf_counter()
            result = sweep(_CASE, {"gap": [30 + 0.1 * i for i in range(points)]}, overrides=_DRAFT, out=out, jobs=count)
            seconds.append(time.perf_counter() - started)
            _require_complete(result)
            solves = (open_result(row.folder).provenance["solves"] for row in result if row.folder)
            solving.append(sum(cost["seconds"] for solve in solves for cost in solve.values()))
    return Throughput(points, jobs, seconds[0], seconds[1], solving[1] / solving[0])


def _require_complete(result: SweepResult) -> None:
    if not result.complete:
        raise AnalysisError(f"The benchmark's sweep is not complete, so its time says nothing: {result.counts}")

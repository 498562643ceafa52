"""Each benchmark as a table of text."""

from collections.abc import Callable
from pathlib import Path

from shelljoint.benchmarks import runs, sweeps
from shelljoint.benchmarks.runs import Cost
from shelljoint.benchmarks.trusses import trusses

Table = list[list[str]]

_COST = ["run", "elements", "iterations", "total s", "outside ccx s", "ccx MB", "Python MB", "folder MB"]
_ANSWERS = ("resistance", "moment_resistance", "peak_load", "buckling_load", "initial_stiffness")
_LOADS = ("yield_load_kN", "indentation_1pct_load_kN", "indentation_3pct_load_kN", "max_load_kN")


def _cells(cost: Cost) -> list[str]:
    outside = f"{cost.outside_seconds:.1f} ({100 * cost.outside_seconds / cost.seconds:.0f} %)"
    python = "-" if cost.python_memory_mb is None else f"{cost.python_memory_mb:.0f}"
    sizes = [f"{cost.ccx_memory_mb:.0f}", python, f"{cost.folder_mb:.0f}"]
    return [cost.name, str(cost.elements), str(cost.iterations), f"{cost.seconds:.1f}", outside, *sizes]


def _largest_difference(cost: Cost, reference: Cost, names: tuple[str, ...]) -> str:
    pairs = [(cost.quantities.get(name), reference.quantities.get(name)) for name in names]
    return f"{100 * max((value / base - 1 for value, base in pairs if value and base), key=abs):+.1f} %"


def speed(ccx: Path) -> Table:
    conventional, fine, *_ = costs = list(runs.speed(ccx))
    rows = [
        [*_cells(cost), f"{conventional.seconds / cost.seconds:.1f}", _largest_difference(cost, fine, _LOADS)]
        for cost in costs
    ]
    return [[*_COST, "times faster", "worst load against fine"], *rows]


def bundled(ccx: Path, other: Path | None = None) -> Table:
    rows = []
    for costs in runs.bundled(ccx, other):
        alone = costs[0]
        answers = tuple(name for name in alone.quantities if name.startswith(_ANSWERS))
        for cost in costs:
            rows.append(
                [*_cells(cost), f"{cost.seconds / alone.seconds:.2f}", _largest_difference(cost, alone, answers)]
            )
    return [[*_COST, "time over one core's", "worst answer against it"], *rows]


def scaling(ccx: Path) -> Table:
    return [_COST, *map(_cells, runs.scaling(ccx))]


def controls(ccx: Path) -> Table:
    rows = [
        [
            *_cells(cost),
            f"{strict.seconds / cost.seconds:.1f}",
            _largest_difference(cost, strict, ("peak_load_kN", "max_moment_kNm", "initial_stiffness_kNm_per_rad")),
        ]
        for strict, relaxed in runs.controls(ccx)
        for cost in (strict, relaxed)
    ]
    return [[*_COST, "times faster", "worst result against strict"], *rows]


def bookkeeping(_: Path) -> Table:
    rows = [
        [str(b.points), f"{b.planning_seconds:.1f}", f"{b.collecting_seconds:.1f}", f"{b.memory_mb:.0f}"]
        for b in sweeps.bookkeeping()
    ]
    return [["points", "planning s", "collecting s", "MB"], *rows]


def throughput(_: Path) -> Table:
    found = sweeps.throughput()
    cells = [
        str(found.points),
        f"{found.one_job_seconds:.1f}",
        f"{found.many_jobs_seconds:.1f}",
        f"{found.speedup:.2f}",
    ]
    return [
        ["points", "one job s", f"{found.jobs} jobs s", "times faster", "ccx slowed by"],
        [*cells, f"{found.ccx_slowdown:.2f}"],
    ]


BENCHMARKS: dict[str, Callable[[Path], Table]] = {
    measure.__name__: measure for measure in (speed, bundled, scaling, controls, bookkeeping, throughput, trusses)
}

"""shelljoint run"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shelljoint.cli.options import (
    CaseArgument,
    CcxOption,
    OutOption,
    QualityOption,
    SetOption,
    StrictOption,
    load_case,
    plain_console,
)
from shelljoint.cli.summary import finish, print_table
from shelljoint.cli.sweep_display import finish_sweep, sweep_progress
from shelljoint.model.errors import InputError
from shelljoint.model.text import printable
from shelljoint.model.verdicts import ACCEPTED

if TYPE_CHECKING:
    from shelljoint.model.params import Case
    from shelljoint.pipeline.solving import Progress, ProgressCallback
    from shelljoint.sweeps.tables.result import SweepResult


def run(
    case: CaseArgument,
    out: OutOption = None,
    quality: QualityOption = None,
    settings: SetOption = None,
    ccx: CcxOption = None,
    converge: Annotated[
        bool, typer.Option("--converge", help="Also solve two finer meshes, and report the change in each result.")
    ] = False,
    combinations: Annotated[
        Path | None,
        typer.Option(
            "--combinations", metavar="TABLE.csv", help="Solve each load combination, and name the governing one."
        ),
    ] = None,
    strict: StrictOption = False,
) -> None:
    """Mesh and solve a case, and write its result folder."""
    loaded = load_case(case, settings, quality)
    from shelljoint import pipeline

    if converge and combinations:
        raise InputError("--combinations: it cannot go with --converge; try the meshes on the governing one")
    if combinations:
        _require_a_pass(combine(loaded, combinations, out, ccx), strict)
        return
    if converge:
        _require_a_pass(_converge(loaded, out, ccx), strict)
        return
    with progress_display() as progress:
        result = pipeline.run(loaded, out, ccx=ccx, progress=progress)
    finish(result, strict=strict)


def _require_a_pass(rows: "SweepResult", strict: bool) -> None:
    if strict and any(row.verdict not in ACCEPTED for row in rows):
        raise typer.Exit(1)


def combine(case: "Case", table: Path, out: Path | None, ccx: Path | None) -> "SweepResult":
    from shelljoint.pipeline import default_folder
    from shelljoint.sweeps.api import sweep
    from shelljoint.sweeps.points.actions import refuse_other_keys
    from shelljoint.sweeps.points.point_table import read_points

    refuse_other_keys(table, [key for _, keys in read_points(table) for key in keys])
    folder = out or default_folder(case, "-combinations")
    with sweep_progress() as progress:
        result = sweep(case, points=table, out=folder, ccx=ccx, progress=progress, solve=True)
    finish_sweep(result)
    return result


def _converge(case: "Case", out: Path | None, ccx: Path | None) -> "SweepResult":
    from shelljoint.postproc.report.verdict import headline_of_points
    from shelljoint.validation.convergence import converge

    with sweep_progress() as progress:
        found = converge(case, out, ccx=ccx, progress=progress)
    headline = printable(str(headline_of_points([(row.name, row.verdict) for row in found.sweep])))
    print(headline)
    print_table(found.table())
    print(f"The table is {found.sweep.folder / 'convergence.csv'}, and the report {found.sweep.folder / 'report.html'}")
    print(headline)
    if not found.sweep.complete:
        raise typer.Exit(1)
    return found.sweep


def _increment(progress: "Progress") -> str:
    point = progress.point or {}
    readings = [f"{name} {value:.4g}" for name, value in point.items()] if any(point.values()) else ["preload"]
    return ", ".join([f"increment {progress.increment}", *readings])


def _describe(progress: "Progress") -> str:
    return f"{progress.stage}, {_increment(progress)}" if progress.point else progress.stage


def _logged(progress: "Progress") -> str:
    return f"  {_increment(progress)}" if progress.point else progress.stage


@contextmanager
def progress_display() -> Iterator["ProgressCallback"]:
    """Show one live line on a terminal, and a line for each stage and increment in a log."""
    console = plain_console(stderr=True)
    if not console.is_terminal:
        yield lambda progress: console.print(_logged(progress), soft_wrap=True)
        return
    from rich.progress import Progress as Display
    from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Display(*columns, console=console, transient=True, refresh_per_second=4) as display:
        task = display.add_task("starting")
        yield lambda progress: display.update(task, description=_describe(progress))

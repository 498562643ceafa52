"""shelljoint benchmark"""

import os
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shelljoint.cli.options import CcxOption, OutOption
from shelljoint.cli.summary import print_table
from shelljoint.cli.sweep_display import sweep_progress
from shelljoint.cli.sweep_options import Jobs
from shelljoint.model.errors import InputError

if TYPE_CHECKING:
    from shelljoint.benchmarks.census import Census

_HELP = (
    "speed (the default), bundled, scaling, controls, bookkeeping, throughput, trusses, census, properties, lengths, "
    "expanded or verified."
)
_COUNT_HELP = "census, properties: solve only this many of this kind, as in tubular=10. Repeat for more kinds."
_AGAINST_HELP = "bundled: another installation's shelljoint command, to time beside this one."
_MESHES_HELP = "census, verified: how many cases to repeat on the fine mesh; in a census, of each kind."


def benchmark(
    names: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help=_HELP, show_default=False)] = None,
    ccx: CcxOption = None,
    seed: Annotated[int, typer.Option("--seed", metavar="N", help="Seed of the random cases.")] = 1,
    counts: Annotated[list[str] | None, typer.Option("--count", metavar="KIND=N", help=_COUNT_HELP)] = None,
    refined: Annotated[
        int, typer.Option("--refined", metavar="N", min=0, help="census: tubular cases to repeat with more increments.")
    ] = 20,
    out: OutOption = None,
    jobs: Jobs = None,
    meshes: Annotated[int, typer.Option("--meshes", metavar="N", min=0, help=_MESHES_HELP)] = 0,
    against: Annotated[Path | None, typer.Option("--against", metavar="PROGRAM", help=_AGAINST_HELP)] = None,
) -> None:
    """Measure time and memory on this machine, which should be idle. Each benchmark takes up to ten minutes.

    `census` solves random cases of every kind, in about an hour on one core, and exits with 1 if any fails.
    `properties`, `lengths` and `expanded` solve variants that should give equal results, and exit with 1 if not.
    `verified` compares the design calculation of 64 random joints with the codes' formulas.
    """
    from shelljoint.benchmarks import properties, verified
    from shelljoint.benchmarks.census import COUNTS, census
    from shelljoint.benchmarks.tables import BENCHMARKS, bundled
    from shelljoint.model.params import suggestion
    from shelljoint.solvers.locate import find_ccx
    from shelljoint.validation import expanded

    names = names or ["speed"]
    known = [*BENCHMARKS, "census", "properties", "lengths", "expanded", "verified"]
    for name in names:
        if name not in known:
            raise InputError(f'NAME: "{name}" is not a benchmark; {suggestion(name, known)}')
    wanted = dict(map(_count, counts)) if counts else COUNTS
    if against and not shutil.which(against):
        raise InputError(f"--against: {against} is not a program")
    program = find_ccx(ccx)
    # The runs are child processes: they take this solver, and one core each.
    os.environ.update(SHELLJOINT_CCX=str(program), OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    for name in [name for name in names if name in BENCHMARKS]:
        print(f"Measuring {name}...", file=sys.stderr)
        print_table(bundled(program, against) if name == "bundled" else BENCHMARKS[name](program))
    for name in [name for name in names if name in ("properties", "lengths")]:
        with sweep_progress() as progress:
            options = {"out": out, "jobs": jobs, "progress": progress}
            if name == "lengths":
                departures, tolerance = properties.lengths(**options), properties.LENGTH_TOLERANCE
            else:
                departures = properties.properties(wanted if counts else properties.COUNTS, seed=seed, **options)
                tolerance = properties.PROPERTY_TOLERANCE
        print_table(properties.worst_of_each(departures))
        if beyond := [found for found in departures if abs(found.share) > tolerance]:
            print(*(f"{found.case}, {found.variant}: {100 * found.share:+.2f} %" for found in beyond), sep="\n")
            raise typer.Exit(1)
    if "expanded" in names:
        with sweep_progress() as progress:
            compared = expanded.expanded(out, jobs=jobs, progress=progress)
        print_table(expanded.table_of(compared))
        if not all(each.is_within for each in compared):
            raise typer.Exit(1)
    if "verified" in names:
        with sweep_progress() as progress:
            ratios = verified.verified(seed=seed, meshes=meshes, out=out, jobs=jobs, progress=progress)
        print_table(verified.table_of(ratios))
        if meshes:
            print_table(verified.mesh_changes(ratios))
    if "census" in names:
        with sweep_progress() as progress:
            found = census(wanted, seed=seed, refined=refined, meshes=meshes, out=out, jobs=jobs, progress=progress)
        _finish_census(found)


def _count(text: str) -> tuple[str, int]:
    kind, _, number = text.partition("=")
    if not number.strip().isdecimal() or not int(number):
        raise InputError(f'--count: "{text}" is not KIND=N with N at least 1, as in tubular=10')
    return kind.strip(), int(number)


def _finish_census(found: "Census") -> None:
    print_table(found.totals())
    for table in (found.largest_changes(), found.largest_mesh_changes()):
        if len(table) > 1:
            print()
            print_table(table)
    for name, reason in found.failures.items():
        print(f"{found.sweep.folder / 'failures' / name}.toml: {reason}")
    print(f"The table is {found.sweep.folder / 'results.csv'}")
    if not found.passed:
        raise typer.Exit(1)

"""shelljoint validate"""

from itertools import groupby
from typing import Annotated

import typer

from shelljoint.cli.options import CcxOption, OutOption
from shelljoint.cli.summary import print_table
from shelljoint.cli.sweep_display import sweep_progress
from shelljoint.cli.sweep_options import Jobs
from shelljoint.model.kinds import SUITES

_HELP = f"Any of {', '.join(SUITES)}; all of them by default."


def validate(
    names: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help=_HELP, show_default=False)] = None,
    out: OutOption = None,
    jobs: Jobs = None,
    ccx: CcxOption = None,
) -> None:
    """Solve the bundled cases, and compare them with published values.

    All suites together take hours on one core; docs/validation.md gives the time of each.
    Repeating the command solves only what is missing.
    Exits with 1 if a value differs from the recorded one, or a comparison fails that is not known to.
    """
    from shelljoint.validation import api
    from shelljoint.validation.comparisons import COLUMNS

    with sweep_progress() as progress:
        result = api.validate(names or (), out=out, jobs=jobs, ccx=ccx, progress=progress)
    for check, comparisons in groupby(result.comparisons, lambda comparison: comparison.check):
        print(f"\n{check.title} ({check.basis})")
        print_table([COLUMNS, *(comparison.cells() for comparison in comparisons)])
        if check.note:
            print(check.note)
    for row in result.sweep:
        if row.status != "complete":
            print(f"{row.name} is {row.status}: {row.reason}")
    for movement in result.moved:
        print(f"Moved: {movement}")
    known = sum(miss.is_known_miss for miss in result.misses)
    print(f"\n{len(result.misses)} of {len(result.comparisons)} comparisons miss, of which {known} are known misses.")
    print(f"{len(result.moved)} values have moved. The record is {result.record}")
    if not result.passed:
        raise typer.Exit(1)

"""Shows a sweep's progress and its rows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from shelljoint.cli.options import plain_console
from shelljoint.cli.summary import print_table
from shelljoint.model.text import printable
from shelljoint.model.verdicts import ACCEPTED
from shelljoint.sweeps.tables.forecast import duration

if TYPE_CHECKING:
    from shelljoint.sweeps.tables.result import SweepResult
    from shelljoint.sweeps.tables.rows import Row, SweepProgress, SweepProgressCallback

_MOST_ROWS = 60
_MOST_UTILISED = 10


@contextmanager
def sweep_progress() -> Iterator["SweepProgressCallback"]:
    """Give the `progress` argument of `sweep`: a line for each point that ends and, on a terminal, a live bar."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
    from rich.table import Column

    console = plain_console(stderr=True)
    words = TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1))
    columns = BarColumn(20), MofNCompleteColumn(), TimeElapsedColumn(), words
    bar = Progress(*columns, console=console, transient=True, expand=True, refresh_per_second=2)
    task = bar.add_task("planning", total=None)
    started = False

    def show(progress: "SweepProgress") -> None:
        nonlocal started
        left = [] if progress.seconds_left is None else [f"about {duration(progress.seconds_left)} left"]
        if not started and progress.done < progress.total:
            console.print(f"Points: {progress.total}, of which {progress.total - progress.done} to solve")
        started = True
        if progress.notice:
            console.print(progress.notice, soft_wrap=True)
        if row := progress.finished:
            facts = ", ".join([_standing(row), *(left if progress.done < progress.total else [])])
            line = f"[{progress.done}/{progress.total}] {row.name}: {facts}" + (f". {row.reason}" if row.reason else "")
            console.print(printable(line), soft_wrap=True)
        running = [f"solving {'; '.join(progress.running[:8])}"] if progress.running else []
        bar.update(
            task, completed=progress.done, total=progress.total, description=printable(", ".join(left + running))
        )

    if console.is_terminal:
        with bar:
            yield show
    else:
        yield show


def print_rows(result: "SweepResult", *, every: bool = False, closing: Sequence[str] = ()) -> None:
    """Print each point, the reasons and the totals. A long sweep lists only the points that need attention.

    Points under design loads have their verdict first and last, below the lines of `closing`.
    """
    from shelljoint.postproc.report.verdict import headline_of_points

    headline = result.headline
    are_combinations = headline is not None
    if not headline and any(row.utilisations for row in result):
        headline = headline_of_points([(row.name, row.verdict) for row in result])
    summary = [line for line in result.check_summary if line != str(headline)]
    if headline:
        print(printable(f"{result.name}: {headline}"))
    rows = result.rows if every or len(result) <= _MOST_ROWS else _worth_showing(result)
    if rows:
        print_table(_combination_lines(rows) if are_combinations else _point_lines(rows))
    counts = Counter(map(_solve_of, result.rows)) if are_combinations else result.counts
    totals = ", ".join(f"{count} {status}" for status, count in counts.items())
    counted = f"{len(result)} {'combination' if are_combinations else 'point'}{'s' * (len(result) != 1)}"
    for line in (*_reasons(rows), f"{result.name}: {counted}; {totals}", *summary, *result.notices, *closing):
        print(printable(line))
    if headline:
        print(printable(str(headline)))


def finish_sweep(result: "SweepResult", *, strict: bool = False) -> None:
    """Print the rows. Exit with 1 unless every point is complete, and with `strict` unless each loaded one passes."""
    files = f"The table is {result.folder / 'results.csv'}, and the report {result.folder / 'report.html'}"
    print_rows(result, closing=[files])
    judged = [row for row in result if row.utilisations or row.verdict == "fails"]
    is_accepted = all(row.verdict in ACCEPTED for row in (result if result.headline else judged))
    if not result.complete or (strict and not is_accepted):
        raise typer.Exit(1)


def _worth_showing(result: "SweepResult") -> list["Row"]:
    """Return the points that went wrong; of load combinations, also the most utilised."""
    rows = [row for row in result if row.status not in ("complete", "pending", "queued")]
    if result.headline:
        loaded = [row for row in result if row.status == "complete" and row.utilisations]
        rows[:0] = sorted(loaded, key=lambda row: -(row.utilisation or 0.0))[:_MOST_UTILISED]
    return rows[:_MOST_ROWS]


def _solve_of(row: "Row") -> str:
    """Return the status in a word that cannot be taken for a pass."""
    if row.status != "complete":
        return row.status
    return "solved" if row.folder else "checked"


def _standing(row: "Row") -> str:
    return f"{row.verdict}, {_solve_of(row)}" if row.utilisations else row.status


def _combination_lines(rows: Sequence["Row"]) -> list[list[str]]:
    from shelljoint.postproc.report.labels import utilisation_text

    by_source = [{used.source: utilisation_text(used.value) for used in row.utilisations} for row in rows]
    sources = list(dict.fromkeys(source for used in by_source for source in used))
    lines = [["combination", "verdict", *sources, "status"]]
    for row, used in zip(rows, by_source, strict=True):
        lines.append([printable(row.name), row.verdict, *(used.get(source, "-") for source in sources), _solve_of(row)])
    return lines


def _point_lines(rows: Sequence["Row"]) -> list[list[str]]:
    from shelljoint.sweeps.tables.table import counterparts, quantity_names

    reached = [name for name in quantity_names(rows) if any(row.quantities.get(name) is not None for row in rows)]
    paired = [name for fe, designs in counterparts(rows).items() for name in (fe, designs[0]) if name in reached]
    names = list(dict.fromkeys([*reached[:1], *paired, *reached]))[:3]
    is_loaded = any(row.utilisations for row in rows)
    state_headers = ["verdict", "status"] if is_loaded else ["status"]
    lines = [["point", *state_headers, *names]]
    for row in rows:
        state = [row.verdict, row.status] if is_loaded else [row.status]
        values = [row.quantities.get(name) for name in names]
        cells = ["-" if value is None else f"{value:.5g}" for value in values]
        lines.append([printable(row.name), *state, *cells])
    return lines


def _reasons(rows: Sequence["Row"]) -> Iterator[str]:
    """Yield why a point is not complete, or else why its utilisation cannot be relied on."""
    from shelljoint.sweeps.tables.rows import UNFINISHED

    for row in rows:
        if row.reason and row.status not in UNFINISHED:
            yield f"{row.name}: {row.reason}"
        elif row.utilisations and row.verdict in ("outside-validity", "questioned"):
            yield f"{row.name}: {row.findings.get('verdict_reason') or next(iter(row.warnings), row.verdict)}"

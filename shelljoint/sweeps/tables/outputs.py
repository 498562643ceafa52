"""Writes a sweep's table, plots and report."""

import csv
import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.pipeline.folders import write_atomically
from shelljoint.postproc.report.combination_plot import combination_plots
from shelljoint.postproc.report.labels import axis_label, name_and_unit
from shelljoint.postproc.report.scatter_plots import Scale, scatter_plot
from shelljoint.postproc.report.study_figures import Plot
from shelljoint.postproc.report.sweep_page import sweep_page
from shelljoint.postproc.report.sweep_plots import MOST_SCATTERED, curve_plots, quantity_plots
from shelljoint.postproc.report.sweep_series import Entry, evenly
from shelljoint.sweeps.plan import PLOTS, REPORT_FILE, TABLE_FILE, Plan, folder_name
from shelljoint.sweeps.points.formulas import parsed
from shelljoint.sweeps.points.inputs import is_single
from shelljoint.sweeps.points.key_units import as_shown, key_label, shown_label
from shelljoint.sweeps.points.values import spelled
from shelljoint.sweeps.store import SweepFolder, write_json
from shelljoint.sweeps.tables.combinations import are_listed_combinations
from shelljoint.sweeps.tables.derived import value_of
from shelljoint.sweeps.tables.result import SweepResult, entry_of, summary_of
from shelljoint.sweeps.tables.rows import Row, known_at
from shelljoint.sweeps.tables.table import counterparts, quantity_names, write_table

MOST_CURVES = 200


def write_outputs(folder: SweepFolder, plan: Plan, result: SweepResult, *, plots: bool = True) -> None:
    """Write results.csv first, since it matters most, then the plots and report.html. Hold `folder.writing()`."""
    rows = result.rows
    write_table(folder.path / TABLE_FILE, plan, rows)
    names, beside = quantity_names(rows), counterparts(rows)
    labels = {key: shown_label(key) for key in plan.keys}
    are_combinations = are_listed_combinations(plan.keys, rows, named=plan.named) and not plan.sampled
    if are_combinations and not plan.named:  # a row's own name lists all of its forces
        rows = [replace(row, name=f"combination {number}") for number, row in enumerate(rows, 1)]
        result = replace(result, rows=rows)
    entries = [entry_of(row) for row in rows]
    drawn: list[Plot] = []
    if plots:
        solved = [i for i, row in enumerate(rows) if row.folder and row.status in ("complete", "partial")]
        chosen = [(entries[i], _curve(rows[i])) for i in evenly(solved, MOST_CURVES)]
        curves = [(entry, curve) for entry, curve in chosen if curve]
        drawn += curve_plots(curves, len(solved))
        drawn += _asked_plots(plan, rows, entries)
        drawn += combination_plots(entries) if are_combinations else []
        if are_combinations and not plan.against:
            drawn += quantity_plots(entries, [], _worth_a_plot(entries, names, beside), beside, {"": "Combination"})
        else:
            drawn += _quantity_plots(plan, rows, entries, names, beside)
    _replace_plots(folder, drawn)
    versions: dict[str, set[str]] = {}
    for program, version in {pair for row in rows for pair in row.versions.items()} | plan.versions.items():
        versions.setdefault(program, set()).add(version)
    page = sweep_page(
        entries,
        name=plan.name,
        keys=plan.keys,
        labels=labels,
        named=plan.named,
        quantities=names,
        beside=beside,
        plots=drawn,
        counts=result.counts,
        headline=result.headline,
        summary=summary_of(result),
        notices=[notice for notice in result.notices if notice not in plan.notices],
        reading=plan.notices,
        are_combinations=are_combinations,
        inputs=dict(_shown_input(*pair) for pair in plan.common.items()),
        versions={program: ", ".join(sorted(found)) for program, found in sorted(versions.items())},
        date=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
    )
    write_atomically(folder.path / REPORT_FILE, page)


def _worth_a_plot(entries: Sequence[Entry], names: Sequence[str], beside: Mapping[str, Sequence[str]]) -> list[str]:
    """Return the quantities that are compared with the code's, or that the load combinations change."""
    compared = {*beside, *(design for designs in beside.values() for design in designs)}
    return [name for name in names if name in compared or len({entry.quantities.get(name) for entry in entries}) > 1]


def _shown_input(key: str, value: object) -> tuple[str, str]:
    if isinstance(value, int | float) and shown_label(key) != key_label(key):
        return shown_label(key), spelled(as_shown(key, value))
    return key, spelled(value)


def _quantity_plots(
    plan: Plan, rows: Sequence[Row], entries: Sequence[Entry], names: Sequence[str], beside: Mapping[str, Sequence[str]]
) -> Iterator[Plot]:
    """Only the keys of a grid make lines. Sampled points are scattered, and computed keys follow the others."""
    keys = [key for key in plan.keys if key not in (*plan.sampled, *plan.computed)]
    against = plan.against or next(iter(plan.sampled), None)
    if against is not None:
        keys = list(dict.fromkeys([*keys, against]))
    if against is not None and against not in plan.keys:
        xs = (known_at(plan, *pair).get(against) for pair in zip(plan.points, rows, strict=True))
        placed = [(entry, x) for entry, x in zip(entries, xs, strict=True) if is_single(x)]
        entries = [replace(entry, keys={**entry.keys, against: x}) for entry, x in placed]
    labels = {key: _axis_label(key, shown_label if key in plan.keys else key_label) for key in keys}
    shown = [name for name in names if name != against]
    is_thinned = plan.sampled and len(entries) > MOST_SCATTERED
    thinned = f" It shows about {MOST_SCATTERED} of the {len(entries)} points." if is_thinned else ""
    for plot in quantity_plots(entries, keys, shown, beside, labels, against, scattered=bool(plan.sampled)):
        yield replace(plot, caption=plot.caption + thinned)


def _asked_plots(plan: Plan, rows: Sequence[Row], entries: Sequence[Entry]) -> Iterator[Plot]:
    known = [known_at(plan, *pair) for pair in zip(plan.points, rows, strict=True)] if plan.plots else []
    taken: set[str] = set()
    for number, asked in enumerate(plan.plots, 1):
        scales = {
            role: Scale(_axis_label(text), [value_of(parsed(role, text), values) for values in known])
            for role, text in asked.items()
        }
        are_names = all(re.fullmatch(r"[\w.]+", text) for text in asked.values())
        stem = folder_name(f"{asked['y']}-against-{asked['x']}" if are_names else f"plot-{number}", taken)
        yield from scatter_plot(stem, entries, **scales)


def _axis_label(name: str, of_a_key: Callable[[str], str] = key_label) -> str:
    if symbol := RATIOS.get(name):
        return symbol
    ends_in_a_unit = name.isidentifier() and name_and_unit(name)[1]
    return axis_label(name) if ends_in_a_unit else of_a_key(name)


def _curve(row: Row) -> dict[str, list[float]] | None:
    """Return the first two columns of a point's curve, unless it has none, as after a buckling analysis."""
    assert row.folder
    with (
        suppress(OSError, ValueError, csv.Error),
        (row.folder / "curve.csv").open(newline="", encoding="utf-8") as file,
    ):
        x, y, *_ = zip(*csv.reader(file), strict=True)
        if len(x) > 2:
            return {name: list(map(float, values)) for name, *values in (x, y)}
    return None


def _replace_plots(folder: SweepFolder, drawn: Sequence[Plot]) -> None:
    """Write the plots, and delete those of an earlier collection, which would show other points."""
    files = {f"{plot.stem}.{suffix}": content for plot in drawn for suffix, content in plot.files.items()}
    record, earlier = folder.private / "plots.json", set()
    with suppress(OSError, ValueError, TypeError):
        earlier = set(json.loads(record.read_bytes()))
    for path in (folder.path / PLOTS).glob("*"):
        if path.name in earlier:
            path.unlink()
    write_json(record, list(files))
    for name, content in files.items():
        (folder.path / PLOTS).mkdir(exist_ok=True)
        write_atomically(folder.path / PLOTS / name, content)

"""results.csv: the varied keys, the status, then the quantities with each design value beside its FE value."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path

from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.model.text import for_a_spreadsheet
from shelljoint.pipeline.folders import write_atomically
from shelljoint.postproc.report.answer import comparisons
from shelljoint.postproc.report.verdict import VERDICT_FINDINGS
from shelljoint.sweeps.plan import Plan
from shelljoint.sweeps.points.actions import are_combinations
from shelljoint.sweeps.points.values import spelled
from shelljoint.sweeps.tables.combinations import governing, table_headline
from shelljoint.sweeps.tables.rows import Row

_VERDICT_COLUMNS = ("table_verdict", "governing_point", "verdict", "worst_utilisation")  # of load combinations
# Scripts and spreadsheets read columns by position, so those that release 0.2 did not have come last.
_LATER_COLUMNS = ("design_factored_load_kN", *VERDICT_FINDINGS, *_VERDICT_COLUMNS)


def counterparts(rows: Sequence[Row]) -> dict[str, list[str]]:
    """Return the design values that stand beside each FE quantity."""
    layouts = dict.fromkeys(tuple(row.quantities) for row in rows)
    compared = (comparison for names in layouts for comparison in comparisons(dict.fromkeys(names)))
    pairs = dict.fromkeys((comparison.name, comparison.design_name) for comparison in compared)
    beside: dict[str, list[str]] = {}
    for name, design in pairs:
        beside.setdefault(name, []).append(design)
    return beside


def quantity_names(rows: Sequence[Row]) -> list[str]:
    names = dict.fromkeys(name for row in rows for name in row.quantities)
    beside = counterparts(rows)
    ordered = sorted(names, key=lambda name: (name in RATIOS, name.startswith("design_")))
    return list(dict.fromkeys(column for name in ordered for column in (name, *beside.get(name, ()))))


def write_table(path: Path, plan: Plan, rows: Sequence[Row]) -> None:
    quantities = [name for name in quantity_names(rows) if not _repeats_a_key(name, plan, rows)]
    governs, headline = governing(plan.keys, rows), table_headline(plan.keys, rows)
    verdicts = _VERDICT_COLUMNS if headline else ()
    of_table = [headline.verdict, for_a_spreadsheet(governs.name) if governs else ""] if headline else []
    findings = list(dict.fromkeys(name for row in rows for name in row.findings if name not in verdicts))
    text = io.StringIO()
    writer = csv.writer(text)
    names = ["point"] if plan.named else []
    marks = ["governing"] if are_combinations(plan.keys) else []
    last = ["reason", "warnings", "folder", *marks]
    titles = [f"joint_{name}" if name in plan.keys else name for name in quantities]
    header = [*names, *plan.keys, "status", *titles, *findings, *last, *verdicts]
    # The sort is stable, so it only moves the `later` columns to the end, and the `latest` after them.
    later = set(_LATER_COLUMNS) - set(plan.keys)
    latest = {*RATIOS, *(f"joint_{name}" for name in RATIOS), *plan.columns} - set(plan.keys)
    order = sorted(range(len(header)), key=lambda column: (header[column] in latest, header[column] in later))
    writer.writerow(for_a_spreadsheet(header[column]) for column in order)
    for row in rows:
        cells = [
            *(for_a_spreadsheet(row.name) for _ in names),
            *(_key_cell(row.keys[key]) if key in row.keys else "" for key in plan.keys),
            row.status,
            *(row.quantities.get(name) for name in quantities),
            *(for_a_spreadsheet(row.findings.get(name, "")) for name in findings),
            for_a_spreadsheet(row.reason),
            for_a_spreadsheet(" | ".join(warning for warning in row.warnings if warning != row.reason)),
            for_a_spreadsheet(_within_sweep(row.folder, path.parent)) if row.folder else "",
            *("yes" if row is governs else "" for _ in marks),
            *([*of_table, row.verdict, row.utilisation] if headline else []),
        ]
        writer.writerow(cells[column] for column in order)
    write_atomically(path, text.getvalue().encode("utf-8", "replace"))


def _repeats_a_key(name: str, plan: Plan, rows: Sequence[Row]) -> bool:
    """Tell whether a quantity is the study's own variable of that name, as beta usually is."""
    if name not in plan.keys:
        return False
    pairs = ((row.keys.get(name), value) for row in rows if (value := row.quantities.get(name)) is not None)
    return all(isinstance(own, int | float) and math.isclose(own, value, abs_tol=1e-8) for own, value in pairs)


def _within_sweep(folder: Path, sweep: Path) -> str:
    return folder.relative_to(sweep).as_posix() if folder.is_relative_to(sweep) else folder.name


def _key_cell(value: object) -> str:
    return for_a_spreadsheet(value) if isinstance(value, str) else spelled(value)

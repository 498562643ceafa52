"""The verdict on a truss, as the terminal shows it."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from shelljoint.model.text import printable, shortened
from shelljoint.postproc.report.labels import utilisation_text

if TYPE_CHECKING:
    from shelljoint.trusses.results import TrussReport

_MOST_REASONS = 3  # of one node


def print_truss(name: str, report: "TrussReport", page: Path | None) -> None:
    written = [f"\nWrote {page}"] if page else []
    print(*_lines(name, report), *written, "", printable(str(report.headline)), sep="\n")


def _lines(name: str, report: "TrussReport") -> Iterator[str]:
    yield from map(printable, (f"{name}: {report.headline}", report.title, ""))
    rows = [("Node", "Verdict", "Utilisation", "Combination", "Governing check")]
    for joint in report.joints:
        used = "-" if joint.utilisation is None else utilisation_text(joint.utilisation)
        check = (joint.governing or joint.layout) + " (finite elements)" * (joint.method == "finite elements")
        rows.append((shortened(joint.node, 30), joint.verdict, used, shortened(joint.combination or "-", 30), check))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row, node in zip(rows, (None, *report.joints), strict=True):
        yield printable("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
        if node:
            more = len(node.reasons) - _MOST_REASONS
            lines = list(node.reasons[:_MOST_REASONS])
            if more > 0:
                lines.append(f"And {more} more, which the report lists.")
            yield from (f"    {printable(line)}" for line in filter(None, [*lines, node.remedy]))
    for title, items in (("Assumptions", report.notes), ("Warnings", report.warnings)):
        if items:
            yield from ("", title)
            yield from (f"  - {printable(item)}" for item in items)
    yield from ("", f"Not checked: {'; '.join(report.not_checked)}.")

"""The report on a truss: one page for the whole, which links to the calculation of each node."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from shelljoint import __version__
from shelljoint.casefiles.loading import load
from shelljoint.model.errors import InputError
from shelljoint.model.params import Project
from shelljoint.pipeline.check_report import write_check_report
from shelljoint.pipeline.checking import report_as_dict
from shelljoint.pipeline.own_files import write_own_file
from shelljoint.postproc.report.html import render
from shelljoint.trusses.assemblies import case_tables
from shelljoint.trusses.checking import Checked, TrussCheck
from shelljoint.trusses.drawing import COLOURS, drawing_of
from shelljoint.trusses.results import TrussReport


def _file_name(node: str) -> str:
    """Return a safe file name. Its hash keeps apart the nodes whose names differ only in capitals or punctuation."""
    plain = re.sub(r"[^A-Za-z0-9_-]+", "-", node).strip("-")[:30]
    return f"{plain}-{hashlib.sha256(node.encode(errors='replace')).hexdigest()[:6]}.html"


def _write_calculation(path: Path, check: TrussCheck, checked: Checked, option: str) -> None:
    assert checked.loads and checked.report
    joint = load(case_tables(checked.loads, check.structure.case))
    report, result = checked.report, checked.result
    notes = [f"In the export, {', '.join(f'{role} is {name}' for role, name in result.members.items())}."]
    if result.secondary_moments:
        notes.append(f"Secondary moments are {result.secondary_moments}.")
    report = replace(report, notes=(*notes, *report.notes), warnings=(*report.warnings, *checked.doubts))
    write_check_report(path, joint, report, report_as_dict(report), option)


def write_pages(
    path: Path, check: TrussCheck, report: TrussReport, option: str, solved: Mapping[str, Path] | None = None
) -> None:
    """Write the page, and the folder NAME-nodes beside it. `solved` has the reports of any finite-element solves."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{option}: {path} must end in .html; for a PDF, print that page from a browser")
    folder, structure = path.with_name(f"{path.stem}-nodes"), check.structure
    files = {name: folder / _file_name(name) for name, checked in check.nodes.items() if checked.report}

    def links(pages: Mapping[str, Path]) -> dict[str, str]:
        return {name: quote(page.relative_to(path.parent).as_posix(), errors="replace") for name, page in pages.items()}

    page = render(
        "truss.html.j2",
        case=structure.case,
        project=structure.case.project or Project(),
        report=report,
        drawing=drawing_of(structure, report.joints),
        colours=COLOURS,
        formulas=links(files),
        solves=links(solved or {}),
        version=__version__,
    )
    write_own_file(path, page, option, "a report")
    for name, file in files.items():
        _write_calculation(file, check, check.nodes[name], option)

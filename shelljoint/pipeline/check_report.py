"""Writes the calculation report of a closed-form check."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from shelljoint.model.checks import CheckReport
from shelljoint.model.errors import InputError
from shelljoint.model.params import Case
from shelljoint.pipeline.own_files import write_own_file
from shelljoint.postproc.report.calculation import Calculation, Method, calculation_page
from shelljoint.postproc.report.calculation.contents import Cell
from shelljoint.postproc.report.labels import number, split_unit
from shelljoint.postproc.report.verdict import reason_of_check

_SUFFIXES = (".html", ".htm")
_METHOD = Method(
    "Design check by formulas",
    [
        "Each check applies a closed-form rule of the source that it names. No finite-element model was solved. "
        "A utilisation is the action over the resistance, and is rounded up.",
        "The rules were taken from guides, theses and worked examples, and were not compared with the published text "
        "of any code. The checker must compare the governing ones with a copy of the code.",
        "A weld that has no size in the case is not among the checks. The notes say how strong it is taken to be.",
    ],
)
_OF_TUBES = (
    "In the formulas of a welded joint the index 0 is the chord's, and i that of the brace that is checked. The "
    "chord's stress over its yield strength is n or np, and is negative in compression."
)
_SUMMARY = {
    "design_load_factor": "Load factor at the first failure",
    "design_load_kN": "Resistance",
    "design_factored_load_kN": "Factored resistance",
    "design_resistance_kN": "Resistance",
    "design_moment_kNm": "Moment resistance",
    "design_shear_kN": "Shear resistance",
    "design_stiffness_kNm_per_rad": "Initial stiffness",
    "design_stiffness_kN_per_mm": "Initial stiffness",
}


def write_check_report(path: Path, case: Case, report: CheckReport, design: Mapping[str, Any], option: str) -> None:
    """`design` is the report as `check --json` prints it, and `option` names the path in an error."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{option}: {path} must end in .html; for a PDF, print that page from a browser")
    reason = reason_of_check(design, report.quantities)
    has_a_chord = any("fy0_MPa" in mode.values for mode in report.modes)
    notation = [_OF_TUBES] if has_a_chord else []
    method = replace(_METHOD, paragraphs=[*_METHOD.paragraphs, *notation])
    calculation = Calculation(report, design["verdict"], reason, method, list(_summary(report)))
    write_own_file(path, calculation_page(case, calculation), option, "a report")


def _summary(report: CheckReport) -> Iterator[tuple[str, Cell]]:
    is_nominal = "design_factored_load_kN" in report.quantities
    for name, label in _SUMMARY.items():
        if (value := report.quantities.get(name)) is not None:
            words = "Nominal resistance" if is_nominal and name == "design_load_kN" else label
            yield words, f"{number(value)} {split_unit(name)[1]}".strip()

"""The calculation report of a verification."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from shelljoint.model.checks import CheckReport
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds import KINDS
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.outcome import Outcome
from shelljoint.model.verdicts import VERIFIED_FACTOR, VERIFIED_UTILISATION
from shelljoint.pipeline.results import Result
from shelljoint.pipeline.verification.beside_the_code import code_factor
from shelljoint.postproc.criteria.recorded_figures import evidence_from_tests
from shelljoint.postproc.report.calculation import Calculation, Figure, Method, Table, write_calculation
from shelljoint.postproc.report.calculation.illustrations import position_at, with_pictures
from shelljoint.postproc.report.labels import axis_label, number
from shelljoint.postproc.report.plots import curve_figure, save

_STEEL = (
    "The steel yields at its nominal strength over its partial factor, and then hardens at E/1000. The design loads "
    "grow together, with large displacements, until the first check is reached. That multiple, divided by gamma_FE, "
    "is the verified load factor, and the verified utilisation is its inverse."
)
_READING = (
    "Welds, bolts and sections are listed with their forces under the design load. A limit of strain or deformation "
    "that the solve reached is listed as a load factor, and so is a rule for fracture. If the model does not carry "
    "the design load, the forces at its highest load are raised in proportion."
)
_WELDED = (
    "The throat of each fillet yields in the model by the directional method, and is taken to be kept all round. So a "
    "weld redistributes its forces, but only until it has slipped as far as fillets do in tests before they break: "
    "0.056 legs across the weld, and 0.17 legs along it. A fillet of full strength stays elastic, since its wall "
    "yields first."
)
_BOLTED = (
    "The bolts are snug, and their tension is the model's, with prying. Each yields at fyb / fub of its design "
    "resistance, and reaches that resistance at a strain of 2 %. The shear is shared in proportion to the resistance "
    "that each bolt has left. The welds take the model's moment or tension, on the effective lengths of the component "
    "method."
)
_ANY_BOLTS = (
    "The bolts are snug and bear at once, and their forces are the model's, with prying. Each yields in tension at "
    "fyb / fub of its design resistance, and reaches that resistance at a strain of 2 %. Each check is listed for the "
    "bolt with the highest utilisation."
)
_NO_EVIDENCE = (
    "A model factor gamma_FE of 1 assumes that the model is right on average and has no scatter. Under EN 1993-1-14, "
    "tests would have to show that. Little evidence stands behind that here: {evidence} No test has been compared "
    "with a verified resistance itself. Whoever signs this calculation should choose gamma_FE."
)


def write_report(
    folder: Path, case: AnalysedCase, result: Result, outcome: Outcome, solved: Solved, formulas: CheckReport | None
) -> None:
    """Write report.html, curve.png and the pictures."""
    assert outcome.verification and outcome.design_point
    marks = {"design load": outcome.design_point, "verified resistance": outcome.points[VERIFIED_FACTOR]}
    if outcome.design_point[1] >= outcome.curve.y.max():
        del marks["design load"]
    save(curve_figure(replace(outcome, marks=marks), case.name), folder / "curve.png")
    is_welded = KINDS[case.kind].is_verified_as_a_joint
    evidence = _NO_EVIDENCE.format(evidence=evidence_from_tests("Hollow-section joints" if is_welded else ""))
    connections = [_WELDED] if is_welded else [_BOLTED]
    if is_welded and solved.model.bolts:
        connections.append(_ANY_BOLTS)
    paragraphs = [_STEEL, _READING, *connections, evidence, *result.assumptions]
    cautions = (warning for warning in result.warnings if warning.severity != "note")
    calculation = Calculation(
        replace(outcome.verification, warnings=tuple(dict.fromkeys([*outcome.verification.warnings, *cautions]))),
        result.findings["verdict"],
        result.findings["verdict_reason"],
        Method(f"{case.mesh.quality} mesh of {solved.model.element_count:,} elements", paragraphs),
        summary=list(_summary(result, formulas)),
        tables=list(_tables(outcome)),
        figures=[Figure("The governing load case's curve.", folder / "curve.png")],
        beside=formulas,
    )
    carried = "the design load" if "design load" in marks else "the highest load, which is below the design load"
    position = position_at(outcome.frame_loads, outcome.design_point[1])
    kind = "joint" if is_welded else case.kind
    shown = with_pictures(calculation, folder / "pictures", kind, solved, position, carried)
    write_calculation(folder / "report.html", case, shown)


def _summary(result: Result, formulas: CheckReport | None) -> Iterator[tuple[str, str | float | None]]:
    quantities = result.quantities
    yield "Utilisation", quantities[VERIFIED_UTILISATION]
    yield "Load factor", quantities[VERIFIED_FACTOR]
    if load_case := result.findings.get("governing_load_case"):
        yield "Load case", load_case
    if "buckling_factor" in quantities:
        yield "Lowest buckling factor", quantities["buckling_factor"] or "none"
    by_code = formulas and code_factor(formulas.quantities)
    yield "Load factor by the code's formulas", number(by_code) if by_code else "no rule"


def _tables(outcome: Outcome) -> Iterator[Table]:
    titles = {"load-cases": "Load cases", "welds": "The resultant of each weld under the design load, about the node"}
    titles["bolts"] = "Each bolt under the design load"
    for name, title in titles.items():
        if columns := outcome.tables.get(name):
            yield Table(title, [axis_label(column) for column in columns], list(zip(*columns.values(), strict=True)))

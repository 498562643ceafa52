"""From a case's solves to its result, with the checks that decide whether it may be reported."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from shelljoint.model.checks import as_stored
from shelljoint.model.errors import AnalysisError, ShelljointError
from shelljoint.model.fe.raw import Solved
from shelljoint.model.file_origin import input_remarks
from shelljoint.model.notices import Notice
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.outcome import Outcome
from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.pipeline.analyses import HISTORY, MAIN, Analysis, as_shown
from shelljoint.pipeline.checking import report_as_dict, warnings_of
from shelljoint.pipeline.groundwork import Groundwork
from shelljoint.pipeline.identity import solve_inputs
from shelljoint.pipeline.refining import is_complete
from shelljoint.pipeline.results import Result
from shelljoint.postproc.criteria.common import EQUILIBRIUM_TOLERANCE, equilibrium_error, strain_warnings
from shelljoint.postproc.report.answer import answer_name, sorted_warnings
from shelljoint.postproc.report.fracture import passed_fracture
from shelljoint.postproc.report.frames import extremes
from shelljoint.postproc.report.states import frame_at, state_of
from shelljoint.postproc.report.verdict import VERDICT_FINDINGS, headline_of

# What `with_design` adds beside the warnings of the check itself.
_ADDED_WITH_DESIGN = ("data-file", "no-design-value", "no-resistance-left", "outside-validity", "past-fracture")


def _concluding(solves: Mapping[str, Solved]) -> Solved:
    return [solved for name, solved in solves.items() if name != HISTORY][-1]


def solve_provenance(case: AnalysedCase, solves: dict[str, Solved]) -> dict[str, Any]:
    """Return what `post` needs to read the solves again."""
    model = _concluding(solves).model
    return {
        "mesh": {"quality": case.mesh.quality, "elements": model.element_count, "nodes": len(model.nodes)},
        "solves": {name: solved.cost for name, solved in solves.items()},
        "inputs": solve_inputs(case),
    }


def conclude(
    case: AnalysedCase,
    analysis: Analysis,
    solves: dict[str, Solved],
    blank: Result,
    groundwork: Groundwork | None = None,
    outcome: Outcome | None = None,
) -> tuple[Result, Outcome]:
    """Fill a result that has only its folder and provenance. The `outcome` is extracted, unless it is given.

    Raises:
        AnalysisError: the solve cannot be trusted.
    """
    outcome = outcome or analysis.extract(case, solves)
    if broken := [name for name, values in outcome.curve.columns.items() if not all(map(math.isfinite, values))]:
        raise AnalysisError(f"The curve's {broken[0]} is not a number, so the results are withheld.")
    last = _concluding(as_shown(solves, outcome))
    model, raw = last.model, last.raw
    error = equilibrium_error(model, raw.history) if len(raw.history.times) else None
    if error is not None and not error <= EQUILIBRIUM_TOLERANCE:
        raise AnalysisError(
            f"The reactions miss the load by {100 * error:.1f} %, so the results are withheld. "
            'Try solver.convergence = "strict".'
        )
    complete = is_complete(last, outcome)
    warnings = [] if complete else [_ended_early(f"{raw.explanation} The results cover the part that converged.")]
    answer = answer_name(outcome.quantities, case.kind)
    if complete and answer and outcome.quantities[answer] is None and not case.has_own_end:
        complete = False
        warnings = [_ended_early(f"The solve ended without {answer}.")]
    warnings += model.warnings + case.applied_limits.notices + outcome.warnings
    if raw.fields and len(raw.history.times):
        state = state_of(answer, outcome, last)
        warnings += strain_warnings(model, raw.fields, frame_at(raw.fields, state.position) if state else None)
    result = replace(
        blank,
        status="complete" if complete else "partial",
        ending=raw.cause,
        quantities=as_stored(outcome.quantities),
        findings=outcome.findings,
        extremes=extremes(raw.fields, model) if raw.fields and MAIN in solves else {},
        warnings=warnings,
        assumptions=model.assumptions + outcome.assumptions,
        verification=report_as_dict(outcome.verification) if outcome.verification else None,
        provenance=blank.provenance | solve_provenance(case, solves) | {"equilibrium_error": error},
    )
    return with_design(result, case, groundwork), outcome


def _ended_early(why: str) -> Notice:
    return Notice(why, code="ended-early", severity="doubt")


def _no_design_value(why: str) -> Notice:
    return Notice(f"There is no design value: {why}", code="no-design-value")


def with_design(result: Result, case: AnalysedCase, groundwork: Groundwork | None = None) -> Result:
    """Return a result with the design check's values, how the inputs were read, and the verdict joined to it."""
    read = input_remarks(case)
    result = replace(result, assumptions=[*result.assumptions, *read.notes])
    undesigned = replace(result, quantities=result.quantities | case.ratios())
    if case.reads_hot_spots:  # its loads are ranges, to which the static rules do not apply
        return with_verdict(undesigned, read.warnings)
    if problems := list(case.checking_problems()):
        return with_verdict(undesigned, [*read.warnings, *(_no_design_value(f"{problem}.") for problem in problems)])
    try:
        report = (groundwork or Groundwork(case)).design
    except ShelljointError as error:
        return with_verdict(undesigned, [*read.warnings, _no_design_value(str(error))])
    result = replace(result, quantities=result.quantities | as_stored(report.quantities), design=report_as_dict(report))
    # A verification already has the check's warnings about the input, and the formulas' range of validity does not
    # apply to finite elements.
    return with_verdict(result, [] if result.verification else warnings_of(report))


def with_verdict(result: Result, warnings: Sequence[Notice] = ()) -> Result:
    """Add the verdict and more warnings.

    The order of the warnings is: why the run is not complete, a fracture, the other doubts, the other warnings that
    bear on the answer, and the notes.
    """
    reasons = [] if result.status == "complete" else result.warnings[:1]
    fracture = passed_fracture(result.quantities, result.design or {})
    unsorted = [*([fracture.warning] if fracture else []), *result.warnings[len(reasons) :], *warnings]
    bearing, others = sorted_warnings(unsorted, result.quantities, result.kind)
    findings = result.findings | headline_of(result.as_dict()).findings
    return replace(result, findings=findings, warnings=[*reasons, *bearing, *others])


def without_design(result: Result, case: AnalysedCase) -> Result:
    """Undo `with_design`, given the case that it had. It goes by the stored check, whose rules may be older."""
    read = input_remarks(case)
    of_the_check = (result.design or {}).get("warnings", ())
    of_the_design = [name for name in result.quantities if name.startswith("design_") or name in RATIOS]
    return replace(
        result,
        quantities={name: value for name, value in result.quantities.items() if name not in of_the_design},
        findings={name: text for name, text in result.findings.items() if name not in VERDICT_FINDINGS},
        design=None,
        assumptions=[line for line in result.assumptions if line not in read.notes],
        warnings=[each for each in result.warnings if each not in of_the_check and each.code not in _ADDED_WITH_DESIGN],
    )

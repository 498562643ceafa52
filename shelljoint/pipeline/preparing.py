"""Finds a case's analysis and its folder."""

import re
from os import PathLike
from pathlib import Path

from shelljoint.model.errors import InputError
from shelljoint.model.kinds import KINDS, TRUSS, resolve
from shelljoint.model.options.fatigue import HOT_SPOTS
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.options.verifiable import Verifiable, is_verified
from shelljoint.model.params import Case
from shelljoint.pipeline.analyses import Analysis
from shelljoint.solvers.frd_conversion import require_converter

PathArgument = str | PathLike[str]


def solvable(case: Case) -> tuple[AnalysedCase, Analysis]:
    """Return the resolved case and its analysis.

    Raises:
        InputError: this kind has no finite-element model, or this case is beyond it.
    """
    path = KINDS[case.kind].analysis
    if case.kind == TRUSS:
        advice = "use `shelljoint check` or `shelljoint verify`, or take one node out with `shelljoint expand`"
        raise InputError(f"kind: a truss is not solved as a whole; {advice}")
    if path is None or not isinstance(case, AnalysedCase):
        raise InputError(
            f'kind: "{case.kind}" has closed-form checks only and cannot be solved; use `shelljoint check`'
        )
    refuse_unsolvable(case)
    if is_verified(case):  # a history and gauges belong to the virtual test
        return case.resolved(), resolve(KINDS[case.kind].verification)
    path = "pipeline.analyses.stiffness" if getattr(case, "reads_stiffness", False) else path
    analysis: Analysis = resolve("pipeline.analyses.hot_spots" if case.reads_hot_spots else path)
    if case.history or case.gauges or case.paths:
        analysis = resolve("pipeline.analyses.instrumented:Instrumented")(analysis)
    return case.resolved(), analysis


def refuse_unsolvable(case: AnalysedCase) -> None:
    if getattr(case, "fatigue", None) and not case.reads_hot_spots:
        raise InputError(f'fatigue: this table needs load.analysis = "{HOT_SPOTS}"; add that, or remove the table')
    if is_verified(case) and case.reads_hot_spots:
        raise InputError(f'load.analysis: "{HOT_SPOTS}" has no static verdict; remove it, or use `shelljoint run`')
    if case.history and not case.history.given:
        raise InputError(f"history: it is empty; give one of {', '.join(type(case.history).model_fields)}")
    of_a_verification = case.verifying_problems() if isinstance(case, Verifiable) and case.verify else ()
    if problems := [*case.solving_problems(), *of_a_verification]:
        advice = [] if any(case.checking_problems()) else ["`shelljoint check` still gives the design values."]
        raise InputError("\n".join([*problems, *advice]))


def require_extras(case: AnalysedCase) -> None:
    """Raise SetupError, before any work is done, if the case asks for an output whose packages are missing."""
    if case.output.ccx2paraview and case.output.keep == "all":
        require_converter()


def default_folder(case: Case, suffix: str = "") -> Path:
    """Return results/NAME, with the name made safe as a folder's."""
    name = re.sub(r"[^\w.+-]+", "-", case.name).strip(".-")[:60]
    return Path("results", (name or case.kind) + "-verified" * is_verified(case) + suffix)

"""From the judgement of each load case to one verdict."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from shelljoint.model.checks import CheckReport, Link, Mode, at_load_factor
from shelljoint.model.errors import AnalysisError, InputError
from shelljoint.model.fe import Floats
from shelljoint.model.fe.raw import Solved
from shelljoint.model.notices import Notice, gravest_first
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.options.verifiable import Verifiable
from shelljoint.model.outcome import Outcome
from shelljoint.model.verdicts import VERIFIED_FACTOR, VERIFIED_UTILISATION, is_exceeded
from shelljoint.pipeline.analyses import MAIN
from shelljoint.pipeline.checking import check
from shelljoint.pipeline.stated_loads import believing
from shelljoint.pipeline.verification.beside_the_code import departure
from shelljoint.postproc.criteria.common import (
    EQUILIBRIUM_TOLERANCE,
    curve_times,
    equilibrium_error,
)
from shelljoint.postproc.criteria.verification import Judgement, Limit, LoadPath

Tables = Mapping[str, Mapping[str, Sequence[float | str]]]

_STRAIN_SOURCE = "EN 1993-1-5, C.8; the equivalent plastic strain, as a mean over five thicknesses"
_DRAFT_ERROR = 0.15  # the most by which a draft mesh has been found too strong
_NOT_ABOUT_THE_INPUT = ("no-rule", "factor-not-applied")  # warnings of the formulas that the model makes up for


@dataclass(frozen=True)
class SolvedLoadCase:
    name: str
    solve: str
    solved: Solved
    path: LoadPath
    judgement: Judgement
    buckling_factor: float | None = None
    tables: Tables = field(default_factory=dict)
    warnings: Sequence[Notice] = ()


@dataclass(frozen=True)
class Basis:
    """What holds for all load cases."""

    partial_factors: Mapping[str, float]
    broken_limits: Sequence[str]
    unchecked: Sequence[str]  # parts of the load path, each of which keeps the joint from passing
    left_out: Sequence[str]  # what is no part of a joint's calculation
    warnings: Sequence[Notice]
    slips: Sequence[Notice] = ()  # suspected mistakes in units, which are dropped where the unit is stated
    skipped: Mapping[str, str] = field(default_factory=dict)  # why a load case cannot govern


def strain_limit(part: str, link: Link, strains: Floats, limit: float) -> Limit:
    formula = f"epsilon_pl <= {100 * limit:g} %"
    mode = Mode(f"plastic strain in {part}", _STRAIN_SOURCE, 100 * limit, "%", part=part, link=link, formula=formula)
    return Limit(mode, strains / limit)


def concluded(case: AnalysedCase, cases: Sequence[SolvedLoadCase], basis: Basis) -> Outcome:
    """Raises AnalysisError if any solve is out of equilibrium."""
    for own in cases:
        error = equilibrium_error(own.solved.model, own.solved.raw.history)
        if not error <= EQUILIBRIUM_TOLERANCE:  # also if it is NaN
            raise AnalysisError(f"In solve {own.solve}, the reactions miss the load by {100 * error:.1f} %.")
    governing = min(cases, key=lambda own: own.judgement.load_factor)
    judgement, curve, history = governing.judgement, governing.path.curve, governing.solved.raw.history
    loads = np.interp(history.times, curve_times(governing.solved.model, history), curve.y).tolist()
    outcome = Outcome(curve, loads, tables=dict(governing.tables), solve=governing.solve)
    outcome.quantities = _quantities(governing, cases)
    outcome.answered = outcome.quantities[VERIFIED_FACTOR] is not None
    outcome.findings = _findings(governing)
    outcome.points[VERIFIED_FACTOR] = judgement.reading.x, judgement.reading.y
    positions = np.arange(len(curve.x))
    design_x = float(np.interp(judgement.design_position, positions, curve.x))
    design_y = float(np.interp(judgement.design_position, positions, curve.y))
    outcome.design_point = design_x, design_y
    if governing.solve == MAIN and not judgement.reading.is_resolved:
        outcome.coarse.update(judgement.reading.increments)
    if len(cases) + len(basis.skipped) > 1:
        outcome.tables["load-cases"] = _table_of_load_cases(cases, basis.skipped)

    formulas = _formulas(case)
    outcome.verification = _report(case, governing, cases, basis, formulas, outcome.quantities)
    outcome.warnings = [*outcome.verification.warnings, *_cautions(case, governing, formulas)]
    return outcome


def _formulas(case: AnalysedCase) -> CheckReport | None:
    try:
        return check(case)
    except InputError:
        return None


def _inverse(factor: float) -> float:
    return 1 / factor if factor > 0 else math.inf


def _quantities(governing: SolvedLoadCase, cases: Sequence[SolvedLoadCase]) -> dict[str, float | None]:
    """A solve that gave up below the design load shows neither that the joint fails nor that it holds."""
    judgement = governing.judgement
    is_unknown = judgement.is_lower_bound and is_exceeded(_inverse(judgement.load_factor))
    factor = None if is_unknown else judgement.load_factor
    quantities = {VERIFIED_FACTOR: factor, VERIFIED_UTILISATION: None if factor is None else _inverse(factor)}
    load_name = list(governing.path.curve.columns)[1]
    if load_name != "load_factor":
        quantities[f"verified_{load_name}"] = factor and factor * governing.path.design_load
    else:
        quantities["buckling_factor"] = min((own.buckling_factor for own in cases if own.buckling_factor), default=None)
    return quantities


def _findings(governing: SolvedLoadCase) -> dict[str, str]:
    mode = governing.judgement.governing
    findings = {"governing_criterion": mode.name, "governing_link": mode.link, "governing_part": mode.part}
    return {name: text for name, text in (findings | {"governing_load_case": governing.name}).items() if text}


def _table_of_load_cases(cases: Sequence[SolvedLoadCase], skipped: Mapping[str, str]) -> dict[str, list[float | str]]:
    rows: list[list[float | str]] = []
    for own in cases:
        factor, words = own.judgement.load_factor, own.judgement.governing.name
        if own.judgement.is_lower_bound:
            words = "none yet; it was stopped, since it carries at least this"
        rows.append([own.name, round(factor, 4), round(_inverse(factor), 4), words, own.buckling_factor or ""])
    rows += [[name, "", "", f"not solved, since {why}", ""] for name, why in skipped.items()]
    names = "load_case", VERIFIED_FACTOR, VERIFIED_UTILISATION, "governing_criterion", "buckling_factor"
    return {name: [row[column] for row in rows] for column, name in enumerate(names)}


def _worst_modes(governing: SolvedLoadCase, cases: Sequence[SolvedLoadCase]) -> list[Mode]:
    """Return the check of the joint as a whole, and then each mode from the load case in which it is most utilised."""
    worst: dict[str, Mode] = {}
    for own in cases:
        for mode in own.judgement.modes:
            named = replace(mode, load_case=own.name if len(cases) > 1 else "")
            worst[mode.name] = max(worst.get(mode.name, named), named, key=lambda each: each.utilisation or 0.0)
    judgement, load_case = governing.judgement, governing.name if len(cases) > 1 else ""
    whole = Mode("the joint as a whole", f"First reached: {judgement.governing.name}", 1.0, load_case=load_case)
    whole = at_load_factor(whole, judgement.load_factor)
    is_known = not judgement.is_lower_bound or not is_exceeded(_inverse(judgement.load_factor))
    return [whole, *worst.values()] if is_known else [replace(mode, action=None) for mode in worst.values()]


def _report(
    case: AnalysedCase,
    governing: SolvedLoadCase,
    cases: Sequence[SolvedLoadCase],
    basis: Basis,
    formulas: CheckReport | None,
    quantities: Mapping[str, float | None],
) -> CheckReport:
    assert isinstance(case, Verifiable)
    unchecked = list(dict.fromkeys(basis.unchecked))
    warnings = [Notice(f"Not checked: {what}.", code="link-not-checked", severity="doubt") for what in unchecked]
    warnings += [*case.applied_limits.notices, *basis.warnings, *(warning for own in cases for warning in own.warnings)]
    warnings += _of_a_coarse_mesh(case, governing.judgement)
    if formulas:
        warnings += [warning for warning in formulas.warnings if warning.code not in _NOT_ABOUT_THE_INPUT]
    else:
        warnings += believing(CheckReport("", (), "", {}, warnings=tuple(basis.slips)), case.stated).warnings
    factors = {**basis.partial_factors, "gamma_FE": case.model_factor}
    return CheckReport(
        title="Design calculation by finite elements",
        modes=tuple(_worst_modes(governing, cases)),
        governing=governing.judgement.governing.name,
        quantities=dict(quantities),
        broken_limits=tuple(dict.fromkeys(basis.broken_limits)),
        notes=(f"The partial factors are {', '.join(f'{name} = {value:g}' for name, value in factors.items())}.",),
        warnings=tuple(gravest_first(warnings)),
        not_checked=(*unchecked, *basis.left_out),
    )


def _of_a_coarse_mesh(case: AnalysedCase, judgement: Judgement) -> Iterator[Notice]:
    is_coarse = case.mesh.quality == "draft" or case.mesh.refinement < 1
    if is_coarse and 1 <= judgement.load_factor < 1 + _DRAFT_ERROR:
        text = (
            f"A coarse mesh can be {100 * _DRAFT_ERROR:.0f} % too strong, which is more than this joint has to spare. "
            "Verify it on the standard mesh."
        )
        yield Notice(text, code="coarse-mesh", severity="doubt")


def _cautions(case: AnalysedCase, governing: SolvedLoadCase, formulas: CheckReport | None) -> Iterator[Notice]:
    judgement = governing.judgement
    if judgement.is_lower_bound:
        text = f"The solve ended before any limit, so the load factor is at least {judgement.load_factor:.3g}."
        yield Notice(text, code="lower-bound", quantities=[VERIFIED_FACTOR, VERIFIED_UTILISATION])
    elif formulas:
        yield from departure(case, judgement.load_factor, judgement.governing, formulas)

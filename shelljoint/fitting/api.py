"""`fit`: from observations and a formula to its coefficients, its scatter and its partial factor."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from shelljoint.fitting import annex_d, assumptions, doubts, refusals, regression
from shelljoint.fitting.basic_variables import Resistance, Statistic
from shelljoint.fitting.formula import Formula
from shelljoint.fitting.observations import Observations
from shelljoint.fitting.outputs import point_columns, write_fit
from shelljoint.fitting.result import Agreement, Fit, agreement_of
from shelljoint.fitting.sample import Sample
from shelljoint.fitting.sources import Data, open_source
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.pipeline import PathArgument


def fit(
    data: Data | Sequence[Data],
    formula: str,
    *,
    where: str | None = None,
    include: Collection[str] = (),
    test: Data | Sequence[Data] = (),
    hold_out: str | int | None = None,
    start: Mapping[str, float] | None = None,
    absolute: bool = False,
    scatter: Statistic = 0.0,
    bias: Statistic = 1.0,
    against: Sequence[str] = (),
    out: PathArgument | None = None,
    plots: bool = True,
) -> Fit:
    """Fit a formula's coefficients to observations, or assess a formula that has none.

    Args:
        data: a sweep's folder or result, a table's file, or lists of values by column; or a list of several of those.
        formula: such as "strength = a * beta**b". The names that are no column are the coefficients.
        where: a condition that the points must meet, such as "beta < 0.85".
        include: "partial" and "member", to use those points too.
        test: further data, on which the formula is only tested.
        hold_out: a condition, or a number of last rows, that picks such further points from `data` itself.
        start: first guesses for coefficients, which are tried beside the usual ones.
        absolute: minimise differences, and not ratios, as for values that pass through zero.
        scatter: for Annex D, the coefficient of variation of each basic variable by its name, or of all together.
        bias: likewise, the mean over the nominal value.
        against: the columns against which the residuals are plotted; by default all variables.
        out: a folder for fit.json, points.csv and the plots. Without one, nothing is written.
        plots: whether to draw the plots.

    Raises:
        InputError: the data or the formula cannot be read, or the points do not determine the coefficients.

    Example:
        >>> rows = shelljoint.sweep("rig-x-circular", {"chord.thickness": "4:6:0.5"}, check_only=True, plots=False)
        >>> found = shelljoint.fit(rows, "design_load_kN = a * chord.thickness**b")
        >>> found.count, round(found.coefficients["b"], 1)
        (5, 2.0)
    """
    parsed = Formula.parse(formula)
    fitted_data = _as_list(data)
    if not fitted_data:
        raise InputError("give a sweep's folder or a table before the formula")
    observations = Observations([open_source(each, parsed.names) for each in (*fitted_data, *_as_list(test))])
    is_further = observations.further_points(len(fitted_data), hold_out)
    sample = Sample.choose(parsed, observations, is_further, where, _as_list(include))
    refusals.refuse_wrong_start(sample, start or {})
    refusals.refuse_unfit_points(sample, absolute)
    influences = sample.influences(_as_list(against))

    found = _with_partial_factor(_fitted(sample, start or {}, absolute), sample, absolute, scatter, bias)
    predicted = np.array(found.points["predicted"], dtype=float)
    with np.errstate(all="ignore"):
        differences = (sample.observed - predicted) / np.abs(sample.observed[sample.is_used]).max()
        residuals = differences if absolute else np.log(sample.observed / predicted)
    warnings = [
        *doubts.on_the_points(sample),
        *found.warnings,
        *doubts.on_the_fit(found),
        *doubts.on_the_residuals(sample, residuals, influences),
        *doubts.on_the_test(sample, predicted),
        *doubts.on_the_partial_factor(found, absolute),
    ]
    found = replace(found, warnings=warnings, folder=None if out is None else Path(out))
    if found.folder:
        write_fit(found.folder, found, sample, influences if plots else None, absolute)
    return found


def _as_list(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple | set) else [given]


def _fitted(sample: Sample, start: Mapping[str, float], is_absolute: bool) -> Fit:
    everywhere = sample.problem(is_absolute)
    problem = everywhere.part(sample.is_used)
    names = sample.coefficients
    minimum = regression.search(problem, start) if names else regression.Minimum(np.zeros(0), 0)
    predicted = everywhere.predict(minimum.values)
    refusals.refuse_lacking_predictions(sample, predicted, is_absolute)
    coefficients = dict(zip(names, minimum.values.tolist(), strict=True))
    assessed = _assessed(sample, coefficients, predicted)
    if not names:
        return assessed
    if free := regression.undetermined(problem, minimum.values):
        raise refusals.undetermined_error(sample, free)
    spread = regression.uncertainty(problem, minimum.values)
    unseen = np.full(len(predicted), np.nan)
    unseen[sample.is_used], folds = regression.cross_validate(problem, minimum.values)
    lows = (minimum.values - spread.half_widths).tolist()
    highs = (minimum.values + spread.half_widths).tolist()
    correlations = [dict(zip(names, row, strict=True)) for row in spread.correlations.tolist()]
    return replace(
        assessed,
        standard_errors=dict(zip(names, spread.standard_errors.tolist(), strict=True)),
        intervals={name: (low, high) for name, low, high in zip(names, lows, highs, strict=True)},
        correlations=dict(zip(names, correlations, strict=True)),
        cross_validation=agreement_of(problem.observed, unseen[sample.is_used]),
        assumptions=list(assumptions.of_the_fit(is_absolute, folds, len(problem))),
        warnings=list(doubts.on_the_search(sample, minimum, spread)),
        points=point_columns(sample, predicted, unseen),
    )


def _assessed(sample: Sample, coefficients: dict[str, float], predicted: Floats) -> Fit:
    """Return what can be said of a formula without knowing where its coefficients came from."""

    def agreement_at(points: Any) -> Agreement:
        return agreement_of(sample.observed[points], predicted[points])

    numbers = sample.observations.source_numbers
    by_source = {label: sample.is_used & (numbers == n) for n, label in enumerate(sample.source_labels)}
    sources = {label: agreement_at(points) for label, points in by_source.items() if points.any()}
    return Fit(
        formula=str(sample.formula),
        fitted_formula=sample.formula.with_coefficients(coefficients),
        coefficients=coefficients,
        standard_errors={},
        intervals={},
        correlations={},
        ranges=sample.ranges,
        agreement=agreement_at(sample.is_used),
        cross_validation=None,
        test=agreement_at(sample.is_tested) if sample.is_further.any() else None,
        sources=sources if len(sources) > 1 else {},
        left_out=sample.counts_left_out,
        annex_d=None,
        assumptions=[],
        warnings=[],
        points=point_columns(sample, predicted),
    )


def _with_partial_factor(found: Fit, sample: Sample, is_absolute: bool, scatter: Statistic, bias: Statistic) -> Fit:
    if is_absolute:
        return found
    problem = sample.problem(is_absolute).part(sample.is_used)
    resistance = Resistance(sample.formula, problem.columns, found.coefficients)
    predicted = problem.predict(np.array(list(found.coefficients.values())))
    V_rt, mean_over_nominal = resistance.V_rt(scatter), resistance.bias(bias)
    steps = annex_d.evaluate(problem.observed, predicted, len(found.coefficients), V_rt, mean_over_nominal)
    assumed = assumptions.of_annex_d(steps, found.count, scatter, bias) if steps else ()
    return replace(found, annex_d=steps, assumptions=[*found.assumptions, *assumed])

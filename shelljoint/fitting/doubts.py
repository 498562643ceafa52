"""The warnings on a fit: what its figures alone would not show."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from scipy.special import stdtr

from shelljoint.fitting.annex_d import FEWEST_TESTS
from shelljoint.fitting.refusals import misspelt_columns
from shelljoint.fitting.regression import Minimum, Uncertainty
from shelljoint.fitting.result import Agreement, Fit
from shelljoint.fitting.sample import Sample
from shelljoint.fitting.sources import WITHIN_VALIDITY
from shelljoint.model.fe import Floats
from shelljoint.model.notices import Notice
from shelljoint.sweeps.tables.rows import UNFINISHED

_EXACT = 1e-7  # a coefficient of variation that is only rounding
_OVERFITTED = 1.5  # the cross-validated error over the fit's own
_CHANCE = 0.01  # that any of the variables shows a trend by chance
_FEWEST_FOR_A_TREND = 8
_LOPSIDED = 0.02  # the share by which b may exceed the typical ratio
_OUTLYING = 4.5  # robust standard deviations


def on_the_points(sample: Sample) -> Iterator[Notice]:
    observations = sample.observations
    for source in observations.sources:
        yield from (Notice(f"{source.table.path.name}: {note}", "table-reading", "note") for note in source.notes)
    for name in sample.columns:
        stated = {source.unit(name) for source in observations.sources} - {""}
        if len(stated) > 1:
            others = ", ".join(sorted(stated - {observations.unit(name)}))
            yield Notice(f"{name} was converted from {others} to {observations.unit(name)}.", "converted-unit", "note")
    if (is_unfinished := np.isin(observations.cells("status"), UNFINISHED)).any():
        text = f"The table has no result yet for {sample.whom(is_unfinished)}. Collect the sweep when they have ended."
        yield Notice(text, "unfinished-points")
    uses_the_code = any(name.startswith("design_") for name in sample.columns)
    if uses_the_code and (is_outside := sample.is_used & (observations.numbers(WITHIN_VALIDITY) == 0)).any():
        yield Notice(
            f"The code's value is outside its range of validity at {sample.whom(is_outside)}. To leave such points "
            f'out, add --where "{WITHIN_VALIDITY} == 1".',
            "code-beyond-its-range",
        )
    for name, column in misspelt_columns(sample).items():
        yield Notice(f'{name} is no column, so it was fitted. Did you mean "{column}"?', "misspelt-column", "doubt")
    for name, (low, high) in sample.ranges.items():
        if low == high and len(name) == 1 and sample.coefficients:
            yield Notice(
                f"{name} is a column, which is {low:g} at every point, so it was not fitted.", "constant-column"
            )
    if shared := [name for name in sample.formula.predicted.names if (name,) == sample.formula.observed.names]:
        yield Notice(f"{shared[0]} is on both sides, so the formula predicts nothing.", "circular-formula", "doubt")


def on_the_search(sample: Sample, minimum: Minimum, uncertainty: Uncertainty) -> Iterator[Notice]:
    if minimum.finds == 1:
        text = "Only one of the starting values led to these coefficients, so better ones may exist. Try --start."
        yield Notice(text, "single-start")
    is_decisive = np.zeros(len(sample.observed), dtype=bool)
    is_decisive[sample.is_used] = uncertainty.leverages > 0.999
    if is_decisive.any():
        yield Notice(
            f"A coefficient rests on one point alone, at {sample.whom(is_decisive)}. The scatter and the "
            "cross-validation cannot show its error.",
            "decisive-point",
        )


def on_the_fit(fit: Fit) -> Iterator[Notice]:
    if fit.cross_validation and _is_much_worse(fit.cross_validation, fit.agreement):
        yield Notice(
            "The formula is much worse at points that it has not seen than at its own, so the scatter and the "
            "partial factor flatter it. Use fewer coefficients, or more points.",
            "overfitted",
            "doubt",
        )
    if vague := [name for name, (low, high) in fit.intervals.items() if low < 0 < high]:
        yield Notice(f"The 95 % interval includes zero for {', '.join(vague)}.", "vague-coefficient", "note")


def _is_much_worse(unseen: Agreement, own: Agreement) -> bool:
    measure = "rms_difference" if own.error is None or unseen.error is None else "error"
    misfit = (own.rms_difference if own.error is None else own.error) or 0.0
    return misfit > _EXACT and (getattr(unseen, measure) or math.inf) > _OVERFITTED * getattr(own, measure)


def on_the_residuals(sample: Sample, residuals: Floats, influences: Mapping[str, Floats]) -> Iterator[Notice]:
    used = residuals[sample.is_used]
    if len(used) < _FEWEST_FOR_A_TREND or np.std(used) < _EXACT:
        return
    known = {name: sample.is_used & np.isfinite(values) for name, values in influences.items()}
    chances = {name: _chance_of_trend(influences[name][at], residuals[at]) for name, at in known.items()}
    if trending := [name for name, chance in chances.items() if chance < _CHANCE / len(chances)]:
        yield Notice(
            f"The residuals have a trend with {', '.join(trending)}, so the formula errs to one side in part of its "
            "range. See their plots.",
            "residual-trend",
        )
    departures = np.abs(residuals - np.median(used))
    # The median departure ignores outliers. For a normal distribution, 1.4826 times it is the standard deviation.
    robust_deviation = 1.4826 * float(np.median(departures[sample.is_used]))
    deviation = max(robust_deviation, float(np.std(used)) / 2)
    is_outlying = sample.is_used & (departures > _OUTLYING * deviation)
    if is_outlying.any():
        yield Notice(f"The residual is far from the others at {sample.whom(is_outlying)}. All are kept.", "outlier")


def _chance_of_trend(values: Floats, residuals: Floats) -> float:
    """Return the p-value of the stronger of a slope and a curvature. A fit removes the slope, but not the curvature."""
    levels, ranks = np.unique(values, return_inverse=True)
    degree = min(len(levels) - 1, 2)
    freedom = len(values) - 3
    if degree < 1 or len(values) < _FEWEST_FOR_A_TREND:
        return 1.0
    powers = np.vander(ranks / len(levels), degree + 1, increasing=True)
    shapes = np.linalg.qr(powers)[0]  # orthonormal: a constant, a slope and a curvature
    shares = shapes.T @ residuals
    noise = float(np.linalg.norm(residuals - shapes @ shares)) / math.sqrt(freedom)
    student_t = np.abs(shares[1:]).max() / max(noise, 1e-300)
    return float(2 * degree * stdtr(freedom, -student_t))  # two-sided, for `degree` tests


def on_the_test(sample: Sample, predicted: Floats) -> Iterator[Notice]:
    if not sample.is_further.any():
        return
    if not sample.is_tested.any():
        yield Notice("All of the further points were left out, so the formula was not tested.", "no-test")
    is_beyond = np.zeros(len(predicted), dtype=bool)
    for name, (low, high) in sample.ranges.items():
        is_beyond |= sample.is_tested & ((sample.columns[name] < low) | (sample.columns[name] > high))
    if is_beyond.any():
        yield Notice(f"The test extrapolates at {sample.whom(is_beyond)}.", "extrapolated-test", "note")
    rows = list(zip(*(values.tolist() for values in sample.columns.values()), strict=True))
    fitted = {row for row, is_used in zip(rows, sample.is_used, strict=True) if is_used}
    is_repeat = sample.is_tested & np.array([row in fitted for row in rows])
    if is_repeat.any():
        text = f"The test is not independent, since it repeats the fit's own data at {sample.whom(is_repeat)}."
        yield Notice(text, "repeated-points", "doubt")
    is_wrong = sample.is_tested & ~(predicted * sample.observed > 0)
    if is_wrong.any():
        text = f"The formula has no value, or the wrong sign, in the test at {sample.whom(is_wrong)}."
        yield Notice(text, "failed-test", "doubt")


def on_the_partial_factor(fit: Fit, is_absolute: bool) -> Iterator[Notice]:
    steps, affected = fit.annex_d, ["gamma_M"]
    if steps is None:
        needed = FEWEST_TESTS + max(len(fit.coefficients) - 1, 0)
        cause = "it works on ratios, and differences were fitted" if is_absolute else f"it takes {needed} points"
        yield Notice(f"Annex D gives no partial factor, since {cause}.", "no-partial-factor", "note", affected)
        return
    if not steps["V_rt"]:
        yield Notice(
            "gamma_M covers the formula's own scatter alone. Before you use it for design, give that of the steel "
            "and the sizes with --scatter, and their overstrength with --bias.",
            "no-basic-scatter",
            quantities=affected,
        )
    if (excess := math.exp(-steps["mean_Delta"]) - 1) > _LOPSIDED:
        yield Notice(
            f"The correction b follows the largest values, and is {100 * excess:.0f} % above the typical ratio, so "
            "gamma_M is too low by as much for the others. Divide both sides by a reference value.",
            "lopsided-correction",
            "doubt",
            affected,
        )

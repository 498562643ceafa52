"""A formula with its coefficients, and how well it agrees with the observations."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from shelljoint.fitting.formula import Formula
from shelljoint.model.fe import Floats
from shelljoint.model.notices import Notice

FIT_FORMAT = 1


@dataclass(frozen=True)
class Agreement:
    """How a formula agrees with some points. A ratio is the observed value over the predicted one.

    Attributes:
        count: the number of points.
        mean, cov, lowest, highest: of the ratios; `cov` is their coefficient of variation. They are None unless all
            ratios are positive.
        error: the root mean square of the ratios' departures from 1.
        rms_difference: that of the observed less the predicted values, in their own unit.

    Example:
        >>> agreement = shelljoint.fit({"test": [9, 10, 11], "code": [10, 10, 10]}, "test = code").agreement
        >>> agreement.count, round(agreement.mean, 3), round(agreement.cov, 3)
        (3, 1.0, 0.1)
    """

    count: int
    mean: float | None = None
    cov: float | None = None
    lowest: float | None = None
    highest: float | None = None
    error: float | None = None
    rms_difference: float | None = None


def agreement_of(observed: Floats, predicted: Floats) -> Agreement:
    count = len(observed)
    if not count or not np.isfinite(predicted).all():
        return Agreement(count)
    difference = math.hypot(*(observed - predicted)) / math.sqrt(count)
    if not (np.sign(observed) * np.sign(predicted) > 0).all():
        return Agreement(count, rms_difference=difference)
    ratios = observed / predicted
    mean = float(ratios.mean())
    error = math.hypot(*(ratios - 1)) / math.sqrt(count)
    cov = float(np.std(ratios / mean, ddof=1)) if count > 1 else None
    return Agreement(count, mean, cov, float(ratios.min()), float(ratios.max()), error, difference)


@dataclass(frozen=True)
class Fit:
    """A formula that was fitted to observations, or only assessed against them.

    Attributes:
        formula, fitted_formula: as it was given, and with its coefficients written in to six figures.
        coefficients, standard_errors, intervals, correlations: by the coefficients' names; the intervals are at 95 %.
        ranges: the lowest and the highest value of each variable among the points that were used.
        agreement: with those points. `count`, `mean` and `cov` are its own.
        cross_validation: with each of them as predicted by a fit that did not see it; None if nothing was fitted.
        test: with the further points; None if none were given.
        sources: with the points of each table, if several were used.
        left_out: the number of points for each reason: "no result", "partial", "member governs", "no value" and
            "not selected".
        annex_d: the steps of EN 1990, Annex D, by their symbols; None if they do not apply, and a warning says why.
        points: the columns of points.csv, which has a row for every point.
        folder: where the files were written, if they were.

    Example:
        >>> found = shelljoint.fit({"x": [1, 2, 3, 4, 5], "y": [3, 12, 27, 48, 75]}, "y = a * x**b")
        >>> found.fitted_formula, round(found.predict({"x": 10}))
        ('y = 3 * x**2', 300)
    """

    formula: str
    fitted_formula: str
    coefficients: dict[str, float]
    standard_errors: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    correlations: dict[str, dict[str, float]]
    ranges: dict[str, tuple[float, float]]
    agreement: Agreement
    cross_validation: Agreement | None
    test: Agreement | None
    sources: dict[str, Agreement]
    left_out: dict[str, int]
    annex_d: dict[str, float] | None
    assumptions: list[str]
    warnings: list[Notice]
    points: dict[str, list[Any]] = field(repr=False)
    folder: Path | None = None

    @property
    def count(self) -> int:
        """The number of points that were used."""
        return self.agreement.count

    @property
    def mean(self) -> float | None:
        """The mean of the observed over the predicted values."""
        return self.agreement.mean

    @property
    def cov(self) -> float | None:
        """The coefficient of variation of those ratios."""
        return self.agreement.cov

    @property
    def gamma_M(self) -> float | None:
        """The partial factor by which the formula, as it stands, is divided to give the design resistance."""
        return 1 / self.annex_d["r_d"] if self.annex_d else None

    def predict(self, values: Mapping[str, Any]) -> Any:
        """Return the formula's right side for these values of its variables, which may be numbers or lists."""
        return Formula.parse(self.formula).predicted.evaluate({**values, **self.coefficients})


def fit_as_dict(fit: Fit) -> dict[str, Any]:
    """Return the contents of fit.json."""
    whole = {name: vars(value) if isinstance(value, Agreement) else value for name, value in vars(fit).items()}
    del whole["points"], whole["folder"]
    leading = {"formula": fit.formula, "coefficients": fit.coefficients, "count": fit.count}
    leading |= {"mean": fit.mean, "cov": fit.cov, "gamma_M": fit.gamma_M}
    sources = {label: vars(agreement) for label, agreement in fit.sources.items()}
    notices = [notice.as_dict() for notice in fit.warnings]
    return {
        "format": FIT_FORMAT,
        **leading,
        **whole,
        "sources": sources,
        "warnings": list(map(str, fit.warnings)),
        "notices": notices,
    }

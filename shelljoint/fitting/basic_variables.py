"""What the scatter and the overstrength of real steel and sizes do to a formula's resistance."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from shelljoint.fitting.formula import Formula, at_each_point
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.params import suggestion

Statistic = float | Mapping[str, float]  # of the whole resistance, or of each basic variable
_STEP = 1e-4
_MOST_SCATTER = 0.5
_BIASES = (0.5, 2.0)


@dataclass(frozen=True)
class Resistance:
    """The resistance that a formula gives, where its left side is the resistance over some of the variables."""

    formula: Formula
    columns: Mapping[str, Any]
    coefficients: Mapping[str, float]

    def V_rt(self, scatter: Statistic) -> float:
        """Return the coefficient of variation by first-order propagation, as a root mean square over the points."""
        example = "a coefficient of variation from 0 to 0.5, such as 0.07 for 7 %"
        self._refuse_wrong("--scatter", scatter, (0, _MOST_SCATTER), example)
        if not isinstance(scatter, Mapping):
            return float(scatter)
        return math.sqrt(sum(np.mean((self._exponent(name) * V) ** 2) for name, V in scatter.items()))

    def bias(self, bias: Statistic) -> float:
        """Return the resistance at the mean values over that at the nominal ones, as a mean over the points."""
        self._refuse_wrong("--bias", bias, _BIASES, "a mean over a nominal value, from 0.5 to 2, such as 1.15")
        return float(np.mean(self._growth("--bias", bias))) if isinstance(bias, Mapping) else float(bias)

    def _exponent(self, name: str) -> Floats:
        """Return d ln(resistance) / d ln(variable) at each point, which is 2 for t in fy t²."""
        higher, lower = (self._growth("--scatter", {name: math.exp(step)}) for step in (_STEP, -_STEP))
        return np.log(higher / lower) / (2 * _STEP)

    def _growth(self, option: str, factors: Mapping[str, float]) -> Floats:
        """Return by how much the resistance grows at each point when variables grow by these factors."""
        scaled = {**self.columns, **{name: factor * self.columns[name] for name, factor in factors.items()}}
        with np.errstate(all="ignore"):
            growth = self._predicted_over_observed(scaled) / self._predicted_over_observed(self.columns)
        if not (np.isfinite(growth) & (growth > 0)).all():
            raise InputError(f"{option}: the formula has no value at some points once {', '.join(factors)} changes")
        return growth

    def _predicted_over_observed(self, columns: Mapping[str, Any]) -> Floats:
        count = len(next(iter(columns.values())))
        known = {**columns, **self.coefficients}
        return at_each_point(self.formula.predicted, known, count) / at_each_point(self.formula.observed, known, count)

    def _refuse_wrong(self, option: str, given: Statistic, bounds: tuple[float, float], wanted: str) -> None:
        variables = [name for name, values in self.columns.items() if values.dtype == float]
        variables = [name for name in variables if (name,) != self.formula.observed.names]
        for name in given if isinstance(given, Mapping) else ():
            if name not in variables:
                raise InputError(
                    f"{option}: {name} is not a variable of the formula; {suggestion(str(name), variables)}. Write the "
                    "formula in its basic variables, or give one number for the whole resistance"
                )
        for value in given.values() if isinstance(given, Mapping) else [given]:
            if not isinstance(value, Real) or not bounds[0] <= float(value) <= bounds[1]:
                raise InputError(f"{option}: must be {wanted}, not {value}")

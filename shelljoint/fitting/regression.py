"""Least squares for a formula's coefficients: the search, their uncertainty, and cross-validation."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from scipy.special import stdtrit

from shelljoint.datafiles.expressions import Expression
from shelljoint.fitting.formula import at_each_point
from shelljoint.model.fe import Floats

_STARTS = 30
_ENOUGH_FINDS = 6  # of the lowest minimum, after which no further starts are tried
_EXACT = 1e-16  # a cost that is only rounding
_MOST_SEARCHED = 300  # points; the search from many starts needs no more, and the best is then refined on all
_MOST_LEFT_OUT_SINGLY = 200
_FOLDS = 10
_NO_VALUE = 1e3  # the residual of a point at which the formula has none
_SOFTENING = 0.1  # the predicted over the observed value, below which the search leaves the logarithm
_SAME_COST = 1e-6
_DEPENDENT = 1e-6  # the smallest singular value of the scaled Jacobian that still tells coefficients apart
_PROBE = 1e-5  # the change in the residuals from which a derivative is taken


@dataclass(frozen=True)
class Problem:
    predicted: Expression
    coefficients: Sequence[str]
    columns: Mapping[str, Any]
    observed: Floats
    is_absolute: bool = False  # the residuals are differences, and not logarithms of ratios
    is_softened: bool = False

    def __len__(self) -> int:
        return len(self.observed)

    def part(self, points: Any) -> "Problem":
        columns = {name: values[points] for name, values in self.columns.items()}
        return replace(self, columns=columns, observed=self.observed[points])

    def predict(self, values: Floats) -> Floats:
        known = {**self.columns, **dict(zip(self.coefficients, values.tolist(), strict=True))}
        return at_each_point(self.predicted, known, len(self))

    def residuals(self, values: Floats) -> Floats:
        predicted = self.predict(values)
        with np.errstate(all="ignore"):
            if self.is_absolute:
                found = (predicted - self.observed) / (np.abs(self.observed).max() or 1.0)
            elif self.is_softened:  # like the logarithm near 1, but it also leads back from a wrong sign
                found = np.arcsinh(predicted / self.observed / _SOFTENING) - np.arcsinh(1 / _SOFTENING)
            else:
                found = np.log(predicted / self.observed)
        return np.where(np.abs(found) < 1e100, found, _NO_VALUE)

    def cost(self, values: Floats) -> float:
        return float(np.sum(self.residuals(values) ** 2))

    def jacobian(self, values: Floats) -> Floats:
        return np.column_stack([self._derivative(values, direction) for direction in np.eye(len(values))])

    def _derivative(self, values: Floats, direction: Floats) -> Floats:
        """A coefficient may be 1e-9 or 1e9, or zero, so the step is sized by its effect."""
        step = _PROBE * (abs(values @ direction) or _PROBE)
        for _ in range(4):
            change = self.residuals(values + step * direction) - self.residuals(values - step * direction)
            slope = change / (2 * step)
            if np.abs(change).max() > _PROBE / 1000:
                break
            step *= 1000
        return slope

    def descend(self, start: Floats, steps: int = 400, tolerance: float = 1e-14) -> Floats:
        """Return the nearest minimum."""
        tolerances = {"ftol": tolerance, "xtol": tolerance, "gtol": tolerance}
        with np.errstate(all="ignore"):
            found = least_squares(
                self.residuals, start, self.jacobian, method="lm", x_scale="jac", max_nfev=steps, **tolerances
            )
        return np.asarray(found.x) if np.isfinite(found.x).all() else start

    def by_size(self) -> Any:
        """Return the points in an order that does not depend on the table's."""
        return np.lexsort([*self.columns.values(), self.observed])


@dataclass(frozen=True)
class Minimum:
    values: Floats
    finds: int  # how many of the starts led to it


def search(problem: Problem, start: Mapping[str, float]) -> Minimum:
    """Return the lowest minimum that is reached from the user's start, and from a fixed set of others."""
    stride = math.ceil(len(problem) / _MOST_SEARCHED)
    few = problem.part(problem.by_size()[::stride])
    softened = replace(few, is_softened=True)
    ends, costs = [], []
    for values in _starts(problem.coefficients, start):
        rough = softened.descend(values, steps=60, tolerance=1e-6)
        ends.append(few.descend(rough, steps=40, tolerance=1e-10))
        costs.append(few.cost(ends[-1]))
        is_lowest = np.array(costs) <= min(costs) * (1 + _SAME_COST) + _EXACT
        finds_needed = 2 if min(costs) < _EXACT else _ENOUGH_FINDS
        if is_lowest.sum() >= finds_needed:
            break
    best = ends[int(np.argmax(is_lowest))]
    return Minimum(problem.descend(best, steps=2000), int(is_lowest.sum()))


def _starts(coefficients: Sequence[str], given: Mapping[str, float]) -> Floats:
    generator = np.random.default_rng(0)
    shape = (_STARTS, len(coefficients))
    signs = generator.choice([1, 1, -1], shape)
    starts = signs * 10 ** generator.uniform(-2.5, 1.3, shape)
    starts[0] = [given.get(name, 1.0) for name in coefficients]
    starts[1] = [given.get(name, 0.1) for name in coefficients]
    return starts


@dataclass(frozen=True)
class Uncertainty:
    """From the formula linearised at the minimum, for independent residuals of one variance."""

    standard_errors: Floats
    half_widths: Floats  # of the 95 % intervals
    correlations: Floats
    leverages: Floats  # of each point; at 1 it alone fixes a coefficient


def undetermined(problem: Problem, values: Floats) -> list[str]:
    """Return the coefficients that can change, alone or together, without changing any prediction."""
    jacobian = problem.jacobian(values)
    sizes = np.linalg.norm(jacobian, axis=0)
    _, singular, directions = np.linalg.svd(jacobian / np.where(sizes > 0, sizes, 1), full_matrices=False)
    freedom = np.linalg.norm(directions[singular < _DEPENDENT], axis=0)
    return [name for name, share in zip(problem.coefficients, freedom, strict=True) if share > 1e-3]


def uncertainty(problem: Problem, values: Floats) -> Uncertainty:
    jacobian = problem.jacobian(values)
    freedom = len(problem) - len(values)
    sizes = np.linalg.norm(jacobian, axis=0)
    modes, singular, directions = np.linalg.svd(jacobian / sizes, full_matrices=False)
    inverse = (directions.T / singular**2) @ directions
    spreads = np.sqrt(np.diag(inverse))
    errors = np.sqrt(problem.cost(values) / freedom) * spreads / sizes
    correlations = inverse / np.outer(spreads, spreads)
    half_widths = stdtrit(freedom, 0.975) * errors
    leverages = np.sum(modes**2, axis=1)
    return Uncertainty(errors, half_widths, correlations, leverages)


def cross_validate(problem: Problem, values: Floats) -> tuple[Floats, int]:
    """Return each point's prediction by a fit that did not see it, and the number of such fits."""
    count = len(problem) if len(problem) <= _MOST_LEFT_OUT_SINGLY else _FOLDS
    folds = np.empty(len(problem), dtype=int)
    folds[problem.by_size()] = np.arange(len(problem)) % count
    predicted = np.empty(len(problem))
    for fold in range(count):
        refitted = problem.part(folds != fold).descend(values, steps=200, tolerance=1e-10)
        predicted[folds == fold] = problem.part(folds == fold).predict(refitted)
    return predicted, count

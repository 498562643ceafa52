"""The observations as one formula sees them: its columns, its coefficients, and which points count."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shelljoint.fitting.formula import Formula, at_each_point
from shelljoint.fitting.observations import REASONS, Flags, Observations
from shelljoint.fitting.regression import Problem
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.params import suggestion

_MOST_NAMED = 3
_MOST_PLOTTED = 12


@dataclass(frozen=True)
class Sample:
    formula: Formula
    observations: Observations
    coefficients: Sequence[str]
    left_out: NDArray[np.str_]  # the reason for each point, if it has one
    is_further: Flags

    @classmethod
    def choose(
        cls,
        formula: Formula,
        observations: Observations,
        is_further: Flags,
        where: str | None,
        include: Collection[str],
    ) -> "Sample":
        coefficients = formula.coefficients(observations.columns)
        observations.require_everywhere([name for name in formula.names if name not in coefficients])
        left_out = observations.reasons_to_leave_out(formula, where, include)
        return cls(formula, observations, coefficients, left_out, is_further)

    @property
    def is_used(self) -> Flags:
        return np.asarray(self.left_out == "") & ~self.is_further

    @property
    def is_tested(self) -> Flags:
        return np.asarray(self.left_out == "") & self.is_further

    @property
    def counts_left_out(self) -> dict[str, int]:
        return {reason: count for reason in REASONS if (count := int(np.sum(self.left_out == reason)))}

    @cached_property
    def columns(self) -> dict[str, Any]:
        """The columns that either side of the formula uses, at every point."""
        left = self.observations.values_for(self.formula.observed)
        right = self.observations.values_for(self.formula.predicted)
        return left | right

    @cached_property
    def observed(self) -> Floats:
        return at_each_point(self.formula.observed, self.columns, len(self.observations))

    @property
    def variables(self) -> dict[str, Floats]:
        """The numeric columns on the formula's right side."""
        names = [name for name in self.formula.predicted.names if name in self.columns]
        return {name: self.columns[name] for name in names if self.columns[name].dtype == float}

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        used = {name: values[self.is_used] for name, values in self.variables.items()}
        return {name: (float(values.min()), float(values.max())) for name, values in used.items()}

    @cached_property
    def source_labels(self) -> list[str]:
        """A label for each source, which no other has."""
        labels = [source.label for source in self.observations.sources]
        return [f"{label} {n}" if labels.count(label) > 1 else label for n, label in enumerate(labels, start=1)]

    def influences(self, against: Sequence[str] = ()) -> dict[str, Floats]:
        """Return the columns on which the residuals may depend, since a formula may lack one that matters."""
        observations = self.observations
        for name in against:
            if name not in observations.columns:
                raise InputError(f"--against: {name} is not a column; {suggestion(str(name), observations.columns)}")
        if against:
            return {name: observations.numbers(name) for name in against}
        likely = dict.fromkeys(name for source in observations.sources for name in source.likely_variables)
        others = {name: observations.numbers(name) for name in likely if observations.is_numeric(name)}
        in_formula = [values for values in self.columns.values() if values.dtype == float]

        def is_in_formula(values: Floats) -> bool:
            return any(np.array_equal(values, column, equal_nan=True) for column in in_formula)

        candidates = self.variables | {name: values for name, values in others.items() if not is_in_formula(values)}
        varying = [(name, values) for name, values in candidates.items() if len(set(values[np.isfinite(values)])) > 1]
        most = max(_MOST_PLOTTED, len(self.variables))
        return dict(varying[:most])

    def problem(self, is_absolute: bool) -> Problem:
        """Return the problem at every point, of which only a part is to be fitted."""
        return Problem(self.formula.predicted, self.coefficients, self.columns, self.observed, is_absolute)

    def whom(self, points: Flags) -> str:
        """Name some points, as in "2 points (A; B)"."""
        names = np.array(self.observations.point_names)[points].tolist()
        more = "; and others" * (len(names) > _MOST_NAMED)
        return f"{len(names)} point{'s' * (len(names) > 1)} ({'; '.join(names[:_MOST_NAMED])}{more})"

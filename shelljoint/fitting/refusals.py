"""What stops a fit, with the cause in the user's terms."""

import math
from collections.abc import Mapping
from numbers import Real

import numpy as np

from shelljoint.fitting.sample import Sample
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.params import nearest, suggestion

MOST_COEFFICIENTS = 30
_SHORTEST_WORD = 3  # a shorter name is a symbol, which is near to many others
_WIDEST_RATIO = 1e6


def refuse_wrong_start(sample: Sample, start: Mapping[str, float]) -> None:
    for name, value in start.items():
        if name in sample.columns:
            raise InputError(f"--start: {name} is a column of the table; give the coefficient another name")
        if name not in sample.coefficients:
            raise InputError(f"--start: {name} is not a coefficient; {suggestion(str(name), sample.coefficients)}")
        if not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"--start: {name} must be a number, not {value}")


def refuse_unfit_points(sample: Sample, is_absolute: bool) -> None:
    count, fitted = int(sample.is_used.sum()), len(sample.coefficients)
    if fitted > MOST_COEFFICIENTS:
        raise InputError(f"the formula has {fitted} coefficients, over the limit of {MOST_COEFFICIENTS}")
    if count <= fitted:
        left_out = ", ".join(f"{reason}: {n}" for reason, n in sample.counts_left_out.items())
        task = f"fitting {', '.join(sample.coefficients)} takes at least {fitted + 1}" if fitted else "one is needed"
        reasons = f" ({left_out})" if left_out else ""
        raise InputError(
            f"{count} of the {len(sample.observed)} points can be used{reasons}, but {task}" + _misspellings(sample)
        )
    left = sample.formula.observed.text
    is_counted = sample.is_used | sample.is_tested
    is_infinite = is_counted & ~np.isfinite(sample.observed)
    if is_infinite.any():
        raise InputError(f"{left} has no finite value at {sample.whom(is_infinite)}; leave them out with --where")
    usual_sign = np.sign(np.median(sample.observed[sample.is_used])) or 1.0
    is_odd = is_counted & (np.sign(sample.observed) != usual_sign)
    if not is_absolute and is_odd.any():
        raise InputError(
            f"{left} is zero or changes its sign at {sample.whom(is_odd)}, so ratios have no meaning; leave those "
            "out with --where, or fit the differences with --absolute"
        )


def refuse_lacking_predictions(sample: Sample, predicted: Floats, is_absolute: bool) -> None:
    remedy = "leave them out with --where" + ", or give other values with --start" * bool(sample.coefficients)
    if (is_infinite := sample.is_used & ~np.isfinite(predicted)).any():
        raise InputError(f"the formula has no finite value at {sample.whom(is_infinite)}; {remedy}")
    if is_absolute:
        return
    with np.errstate(all="ignore"):
        ratios = sample.observed / predicted
    if (is_odd := sample.is_used & ~(np.isfinite(ratios) & (ratios > 0))).any():
        raise InputError(f"the formula is zero or has the wrong sign at {sample.whom(is_odd)}; {remedy}")
    if np.ptp(np.log(ratios[sample.is_used])) > math.log(_WIDEST_RATIO):
        raise InputError("observed over predicted values differ a millionfold; check the formula and the units")


def undetermined_error(sample: Sample, free: list[str]) -> InputError:
    cause = f"cannot tell {', '.join(free[:-1])} and {free[-1]} apart" if free[1:] else f"do not depend on {free[0]}"
    constant = [f"; {name} is {low:g} at every point" for name, (low, high) in sample.ranges.items() if low == high]
    return InputError(
        f"the points {cause}, so the fit has no single answer{''.join(constant)}{_misspellings(sample)}. Replace a "
        "coefficient by a number, vary more, or give other values with --start"
    )


def misspelt_columns(sample: Sample) -> dict[str, str]:
    """Return the column that each coefficient may have been meant for."""
    columns = sample.observations.columns
    endings = {column: column.rpartition(".")[2] for column in columns}
    found = {}
    for name in sample.coefficients:
        with_table = (column for column, ending in endings.items() if ending.casefold() == name.casefold())
        if len(name) >= _SHORTEST_WORD and (column := next(with_table, None) or nearest(name, columns)):
            found[name] = column
    return found


def _misspellings(sample: Sample) -> str:
    return "".join(f'; did you mean "{column}" for {name}?' for name, column in misspelt_columns(sample).items())

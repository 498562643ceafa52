"""Seeded samples of a study's variables: Latin hypercubes and Sobol sequences."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from shelljoint.casefiles.messages import shown
from shelljoint.model.errors import InputError
from shelljoint.model.params import plain_value, suggestion
from shelljoint.sweeps.points.values import as_override, expand, refuse_too_many

BOUNDS_KEYS = ("from", "to", "step", "scale", "among")
METHODS = ("latin-hypercube", "sobol")

_SAMPLE_KEYS = ("method", "count", "seed", "name")
_DIGITS = 6  # of a variable's range, so that a point's name can show its values in full


@dataclass(frozen=True)
class Bounds:
    """What one variable is drawn from: a range, or else a list of equally likely values."""

    low: float = 0.0
    high: float = 1.0
    is_logarithmic: bool = False
    among: Sequence[Any] = ()

    @classmethod
    def read(cls, name: str, table: Mapping[str, Any]) -> Self:
        _refuse_unknown(f"parameters.{name}", table, BOUNDS_KEYS)
        if "among" in table:
            if len(table) > 1:
                raise InputError(f"parameters.{name}: give either among, or from and to")
            return cls(among=expand(name, table["among"]))
        low, high = (_number(name, table, key) for key in ("from", "to"))
        scale = table.get("scale", "linear")
        if not low < high or math.isinf(high - low):
            raise InputError(f"parameters.{name}: from ({low:g}) must be less than to ({high:g})")
        if scale not in ("linear", "log"):
            raise InputError(f'parameters.{name}.scale: must be "linear" or "log", not {shown(scale)}')
        if scale == "log" and (low <= 0 or "step" in table):
            raise InputError(f'parameters.{name}: scale = "log" needs bounds above zero, and takes no step')
        if "step" in table:
            return cls(among=_steps(name, low, high, _number(name, table, "step")))
        return cls(low, high, scale == "log")

    def at(self, share: float, digits: int) -> Any:
        """Return the value below which this share of all values lies."""
        if self.among:
            return self.among[int(share * len(self.among))]
        if self.is_logarithmic:
            value = float(f"{self.low * (self.high / self.low) ** share:.{digits}g}")
        else:
            span = self.high - self.low
            value = round(self.low + share * span, digits - 1 - math.floor(math.log10(span)))
        return plain_value(float(min(max(value, self.low), self.high)))


@dataclass(frozen=True)
class Sample:
    method: str
    count: int
    seed: int
    name: str = ""

    @classmethod
    def read(cls, table: Mapping[str, Any]) -> Self:
        _refuse_unknown("sample", table, _SAMPLE_KEYS)
        method, name = table.get("method", METHODS[0]), table.get("name", "")
        if method not in METHODS:
            raise InputError(f"sample.method: {shown(method)} is not known; {suggestion(str(method), METHODS)}")
        if not isinstance(name, str):
            raise InputError(f"sample.name: must be text in quotes, not {shown(name)}")
        if "count" not in table:
            raise InputError("sample.count: it is missing; say how many points to draw")
        count, seed = _whole("count", table["count"], least=1), _whole("seed", table.get("seed", 1), least=0)
        refuse_too_many(count, "the sample")
        return cls(method, count, seed, name)

    def points(self, variables: Mapping[str, Bounds]) -> list[dict[str, Any]]:
        """Return each point's values. A longer Sobol sample with the same seed begins with the shorter one."""
        from scipy.stats import qmc

        is_sobol = self.method == "sobol"
        # A hypercube's values must stay in their own slices of the range when they are rounded.
        digits = _DIGITS if is_sobol else min(max(_DIGITS, 2 * len(str(self.count)) + 1), 10)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The balance properties of Sobol")  # which are best at powers of two
            sampler = qmc.Sobol if is_sobol else qmc.LatinHypercube
            shares = sampler(len(variables), seed=self.seed).random(self.count)
        return [
            {name: bounds.at(share, digits) for (name, bounds), share in zip(variables.items(), row, strict=True)}
            for row in shares.tolist()
        ]


def _refuse_unknown(above: str, table: Mapping[str, Any], known: Sequence[str]) -> None:
    for key in table:
        if key not in known:
            belongs_above = key in ("conditions", "label", "against", "add", "solve", "case")
            advice = "put it above the first [table]" if belongs_above else suggestion(str(key), known)
            raise InputError(f"{above}.{key}: unknown key; {advice}")


def _number(name: str, table: Mapping[str, Any], key: str) -> float:
    if key not in table:
        raise InputError(f"parameters.{name}.{key}: it is missing; write {{ from = 0.3, to = 0.9 }}")
    value = plain_value(as_override(name, table[key]))
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise InputError(f"parameters.{name}.{key}: must be a number, not {shown(table[key])}")
    return float(value)


def _whole(key: str, value: object, least: int) -> int:
    whole = plain_value(value)
    if type(whole) is not int or whole < least:
        raise InputError(f"sample.{key}: must be a whole number of at least {least}, not {shown(value)}")
    return whole


def _steps(name: str, low: float, high: float, step: float) -> list[Any]:
    if not 0 < step <= high - low + 1e-9 * step:
        raise InputError(f"parameters.{name}.step: must be above zero, and at most the range of {high - low:g}")
    count = math.floor(min((high - low) / step, 1e18) + 1e-9) + 1
    refuse_too_many(count, f"parameters.{name}: the range")
    return [plain_value(float(f"{low + i * step:.12g}")) for i in range(count)]

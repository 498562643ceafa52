"""The formulas that a report prints, and the values of their symbols.

A formula is lines of the form "symbol = expression", joined by "; ". Its last equation gives the resistance, or the
utilisation `u` of an interaction, and one whose symbol ends in _Ed gives the action. A line without " = " is a remark.
Factors stand side by side, ^ is a power, and every equation holds in consistent units. A symbol's value is found under
its name and its unit, as t0 is under "t0_mm".

The formulas only describe what the code beside them computes. tests/design/test_formulas.py evaluates each of them.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from shelljoint.model.checks import Link, Mode

_SYMBOL = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_UNITS = ("", "_mm", "_mm2", "_mm3", "_mm4", "_MPa", "_kN", "_kNm", "_deg", "_N_per_mm", "_Nmm_per_mm", "_mm2_per_kN")
_ACTIONS = {"axial": "N", "in-plane": "M_ip", "out-of-plane": "M_op"}
_REMEMBERED = 4096  # a search for a load factor meets the same few formulas many times


def explained(mode: Mode, part: str, link: Link, *lines: str, known: Mapping[str, float] | None = None) -> Mode:
    """Return a mode with what fails in it, and its formula. Without lines it keeps the formula that it has.

    Definitions that the result does not need are left out, and so are the `known` values that the formula does not use.
    """
    formula = joined(*lines) if lines else mode.formula
    values = mode.values
    if known:
        values = values | {name: known[name] for name in _names_in(formula, tuple(known)) if name not in values}
    return mode.changed(part=part, link=link, formula=formula, values=values)


@lru_cache(_REMEMBERED)
def joined(*lines: str) -> str:
    """Return the lines as one formula, without empty ones and definitions that no later line uses."""
    kept: list[str] = []
    needed: set[str] = set()
    for line in reversed([single for text in lines for single in text.split("; ") if single]):
        symbol, equals, expression = line.partition(" = ")
        if not equals or not needed or symbol in needed or symbol.endswith("_Ed"):
            kept.append(line)
            needed |= {symbol, *_SYMBOL.findall(expression)} if equals else set()
    return "; ".join(reversed(kept))


@lru_cache(_REMEMBERED)
def _names_in(formula: str, names: tuple[str, ...]) -> list[str]:
    """Return those names of values whose symbols the formula's equations have."""
    equations = " ".join(line for line in formula.split("; ") if " = " in line)
    symbols = dict.fromkeys(_SYMBOL.findall(equations))
    return [symbol + unit for symbol in symbols for unit in _UNITS if symbol + unit in names]


def result_of(formula: str) -> str:
    """Return the symbol of the last equation."""
    return _last_equation(formula)[1]


def with_result(formula: str, symbol: str) -> str:
    """Return the formula with another symbol for its result."""
    before, _, expression = _last_equation(formula)
    return f"{before}{symbol} = {expression}"


def factored(formula: str, times: Sequence[str] = (), over: str = "") -> str:
    """Return the formula with its result multiplied by some symbols, and divided by one."""
    if not times and not over:
        return formula
    before, symbol, expression = _last_equation(formula)
    if _is_a_sum(expression):
        expression = f"({expression})"
    return f"{before}{symbol} = {' '.join([*times, expression])}{f' / {over}' if over else ''}"


def indexed(mode: Mode, index: str, shared: Iterable[str] = ()) -> tuple[str, dict[str, float]]:
    """Return its formula and values with an index on each symbol, so that they can stand beside those of a like mode.

    The names of the `shared` values stay as they are.
    """
    names = [name for name in mode.values if name not in shared]
    own = {line.partition(" = ")[0] for line in mode.formula.split("; ") if " = " in line}
    own |= {symbol for symbol in _SYMBOL.findall(mode.formula) if any(symbol + unit in names for unit in _UNITS)}
    formula = _SYMBOL.sub(lambda found: f"{found[0]}_{index}" if found[0] in own else found[0], mode.formula)
    values = {name: value for name, value in mode.values.items() if name not in names}
    for symbol, unit in ((symbol, unit) for symbol in sorted(own) for unit in _UNITS if symbol + unit in names):
        values[f"{symbol}_{index}{unit}"] = mode.values[symbol + unit]
    return formula, values


def interaction(by_action: Mapping[str, Mode], *, squared: str = "") -> tuple[str, dict[str, float]]:
    """Return the formula and the values of a sum of utilisations, of which one action's may be `squared`."""
    terms: list[str] = []
    values: dict[str, float] = {}
    for action, symbol in _ACTIONS.items():
        if mode := by_action.get(action):
            ratio = f"{symbol}_Ed / {symbol}_Rd"
            terms.append(f"({ratio})^2" if action == squared else ratio)
            values |= {f"{symbol}_Ed_{mode.unit}": mode.action or 0.0, f"{symbol}_Rd_{mode.unit}": mode.resistance}
    return "u = " + " + ".join(terms), values


def _last_equation(formula: str) -> tuple[str, str, str]:
    """Return the text before it, its symbol and its expression. Any remarks stand before it."""
    start, _, expression = formula.rpartition(" = ")
    before, separator, symbol = start.rpartition("; ")
    return before + separator, symbol, expression


def _is_a_sum(expression: str) -> bool:
    while (outside := re.sub(r"\([^()]*\)", "", expression)) != expression:
        expression = outside
    return " + " in expression or " - " in expression

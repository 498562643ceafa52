"""Turning values such as "-250 kN" into numbers in the units of case files."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any, Self

from shelljoint.casefiles.key_units import unit_in
from shelljoint.casefiles.keys import KeyPath, join_key, split_key
from shelljoint.casefiles.messages import Problem
from shelljoint.datafiles.numerals import Numerals
from shelljoint.datafiles.units import converted, ratio
from shelljoint.model.errors import InputError

POINT_FIRST = Numerals(".")  # "1.500" is one and a half, "12,5" is read too, and "1,500" is refused

_FRACTION = re.compile(r"([-+−]?)(?:(\d{1,6})[ -])?(\d{1,6})/([1-9]\d{0,2})")
_WITH_UNIT = re.compile(
    r"""([-+−]?[\d.,][\d\s.,'’/-]{0,40}?(?:[eE][-+−]?\d+)?)\s*((?![eE][-+−\d])(?:[^\W\d]|["°%]).{0,30})"""
)


class Stated(float):
    """A value in the unit of case files, which remembers the text that stated its own unit."""

    text: str

    @classmethod
    def of(cls, value: float, text: str) -> Self:
        stated = cls(value)
        stated.text = text
        return stated


def may_be_questioned(key: str, unit: str | None) -> bool:
    """Say whether a design check may suspect a mistake in this key's unit, and so needs to know if one was stated."""
    return unit in ("N", "Nmm", "mm⁴") or key in ("frame.span", "column.extension")


def unmistakable(number: float) -> str:
    """Return digits in which the point cannot be taken for a thousands mark: 1.25, or 1.2530."""
    digits = f"{number:.12g}"
    return digits + "0" * POINT_FIRST.may_group_thousands(digits)


def may_group_thousands(text: str) -> bool:
    """Say whether a value such as "-1.250 kN" may be a thousand times what it is read as."""
    parts = split_unit(text)
    return parts is not None and POINT_FIRST.may_group_thousands(parts[0])


def split_unit(text: str) -> tuple[str, str] | None:
    """Return the number and the unit of a text that seems to have both."""
    match = _WITH_UNIT.fullmatch(text.strip())
    return (match[1], "in" if match[2] == '"' else match[2]) if match else None


def in_unit(value: Any, target: str | None, parse: Callable[[str], float] = POINT_FIRST.parse) -> Any:
    """Return a value, or a list of them, with each text that states a unit as a number in `target`.

    Raises:
        InputError: the unit is unknown or measures something else, or the number is ambiguous.
    """
    if isinstance(value, list | tuple) and any(isinstance(item, str) for item in value):
        return [in_unit(item, target, parse) for item in value]
    if target is None or not isinstance(value, str) or not (parts := split_unit(value)):
        return value
    try:
        return converted(_number(parts[0], parse), ratio(parts[1], target))
    except ValueError as error:
        raise InputError(str(error).replace("write the file with", "write it with")) from None


def stated_actions(kind: str, table: Mapping[str, Any], above: KeyPath = ()) -> Iterator[tuple[str, str]]:
    """Yield the key and the text of each value that states its unit and `may_be_questioned`, before it is converted."""
    for key, value in table.items():
        path = (*above, str(key))
        if isinstance(value, dict):
            yield from stated_actions(kind, value, path)
        elif isinstance(value, Stated):
            yield join_key(path), value.text
        elif isinstance(value, str | list | tuple) and may_be_questioned(join_key(path), unit := unit_in(kind, path)):
            text = _largest(value, unit)
            if isinstance(text, str) and split_unit(text):
                yield join_key(path), text.strip()


def _largest(value: Any, unit: str | None = None) -> Any:
    """Return a value, or a vector's largest component, since a check asks about that one alone."""
    if not isinstance(value, list | tuple):
        return value
    with suppress(InputError, TypeError, ValueError):
        return max(value, key=lambda item: abs(in_unit(item, unit)))
    return None


def still_stated(kind: str, texts: Mapping[str, object], value_at: Callable[[KeyPath], Any]) -> dict[str, str]:
    """Return the texts that still agree with their key's number. An edited number loses its stated unit."""
    kept = {}
    for key, text in texts.items():
        path = split_key(str(key))
        with suppress(InputError, TypeError, OverflowError):
            if isinstance(text, str) and math.isclose(in_unit(text, unit_in(kind, path)), _largest(value_at(path))):
                kept[join_key(path)] = text
    return kept


def convert_units(kind: str, table: dict[str, Any], above: KeyPath = ()) -> list[Problem]:
    """Convert every value of a case's tables in place, and return those that cannot be."""
    problems: list[Problem] = []
    for key, value in table.items():
        path = (*above, str(key))
        if isinstance(value, dict):
            problems += convert_units(kind, value, path)
        elif isinstance(value, Stated):
            table[key] = float(value)
        elif isinstance(value, str | list | tuple):
            try:
                table[key] = in_unit(value, unit_in(kind, path))
            except InputError as error:
                problems.append((path, str(error)))
    return problems


def _number(text: str, parse: Callable[[str], float]) -> float:
    if fraction := _FRACTION.fullmatch(text):
        sign, whole, above, below = fraction.groups()
        return (-1 if sign in ("-", "−") else 1) * (int(whole or 0) + int(above) / int(below))
    return parse(text)

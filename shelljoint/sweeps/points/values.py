"""The values of one varied key: lists and ranges, as --vary and study files spell them."""

import json
import os
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any

from shelljoint.casefiles.overrides import copy_tables, parse_value
from shelljoint.casefiles.stated_units import POINT_FIRST, Stated, in_unit, may_be_questioned, split_unit
from shelljoint.datafiles.numerals import has_decimal_commas
from shelljoint.model.errors import InputError
from shelljoint.model.params import plain_value
from shelljoint.sweeps.points.key_units import unit_of

MAX_POINTS = 100_000

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*"
_RANGE = re.compile(f"{_NUMBER}:{_NUMBER}(?::{_NUMBER})?([^\\W\\d][^:]*|°)?")
_TOKEN = re.compile(r""""(?:\\.|[^"\\])*"|(?<![^\s,=\[])'[^']*'|.""", re.DOTALL)


def refuse_too_many(count: int, what: str) -> None:
    if count > MAX_POINTS:
        amount = f"{count:,}" if count < 10**15 else "more than 10^15"
        raise InputError(f"{what} has {amount} points, over the limit of {MAX_POINTS:,}; use fewer values")


def parse_vary(settings: Iterable[str]) -> dict[str, object]:
    """Split KEY=VALUES strings; `expand` reads the values."""
    varied: dict[str, object] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise InputError(f"--vary {setting}: write KEY=A,B,C or KEY=START:STOP:STEP, as in gap=10,30,50")
        if key in varied:
            raise InputError(f"--vary {key}: it is given twice; list all its values in one")
        varied[key] = text
    return varied


def expand(key: str, values: object) -> list[Any]:
    """Return the values of a list, or of text such as "10.33,30:110:20". A range includes both its ends."""
    found: list[Any] = []
    if isinstance(values, Mapping):
        raise InputError(f"{key}: give a list of values, not a table")
    items: Iterable[Any]
    if isinstance(values, str):
        items = _split(key, values)
    elif isinstance(values, Iterable):
        items = values
    else:
        items = [values]
    for item in items:
        bounds = _RANGE.fullmatch(item) if isinstance(item, str) else None
        unit = bounds[4] if bounds else None
        if bounds and (unit_of(key) or not unit):
            numbers = _range(key, *bounds.groups()[:3])
            found += [in_own_unit(key, f"{number} {unit}") for number in numbers] if unit else numbers
        elif isinstance(values, str):
            found.append(in_own_unit(key, parse_value(str(item), key)))
        else:
            found.append(as_override(key, item))
        if len(found) > MAX_POINTS:
            raise InputError(f"{key}: it has more values than the limit of {MAX_POINTS:,} points")
    if not found:
        raise InputError(f"{key}: the list of values is empty")
    return found


def as_override(key: str, value: object) -> Any:
    """Return a value from Python or TOML as `load` takes it. TOML has no null, so "none" removes a key."""
    return parse_value(value, key) if isinstance(value, str) and value.casefold() == "none" else in_own_unit(key, value)


def in_own_unit(key: str, value: object, parse: Callable[[str], float] = POINT_FIRST.parse) -> Any:
    """Return "-250 kN" as the key's number, so that the table and the plots have one."""
    if not isinstance(value, str | list | tuple):
        return value
    try:
        number = in_unit(value, unit_of(key), parse)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    if number is value:
        return value
    if isinstance(value, str) and may_be_questioned(key, unit_of(key)):
        return Stated.of(number, value)
    return plain_value(number)


def stored(value: Any) -> Any:
    """Return a value as JSON holds it."""
    if type(value) is float and not value.is_integer():
        return value
    value = plain_value(float(value) if isinstance(value, Stated) else copy_tables(value))
    if isinstance(value, dict):
        return {str(key): stored(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return list(map(stored, value))
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return value if isinstance(value, str | int | float | None) else str(value)


def spelled(value: object) -> str:
    """Return a value as --set would spell it."""
    value = stored(value)
    if isinstance(value, float):
        return f"{value:.12g}"
    return value if isinstance(value, str) else "none" if value is None else json.dumps(value, ensure_ascii=False)


def _split(key: str, text: str) -> list[str]:
    """Split at the commas outside brackets and quotes."""
    items, depth = [""], 0
    if key.endswith(".section"):  # no section's name begins with one or two digits alone, as "3" of "CHS 168,3" would
        text = re.sub(r"(?<=\d),(?=\d(?![\d.])|\d\d\s*(,|$))", ".", text)
    for token in _TOKEN.findall(text):
        depth += (token in "[{") - (token in "]}")
        if token == "," and not depth:
            items.append("")
        else:
            items[-1] += token
    if depth:
        raise InputError(f"{key}: the brackets in {text} do not match")
    if not all(item.strip() for item in items):
        raise InputError(f'{key}: "{text}" has an empty value; write them as in 10,30,50')
    if any(re.fullmatch(r"[-+.\d\s]*\d\s*;[-+.\d\s;]*", item) for item in items):
        raise InputError(f"{key}: separate values by commas and write decimals with a point, as in 10.33,30")
    if has_decimal_commas(text) or _has_decimal_parts(key, items):
        raise InputError(
            f'{key}: "{text}" seems to have decimal commas or thousands separators. Write decimals with a point, as '
            "in 5.6,6.3; if these are whole numbers, put a space after every comma"
        )
    numeric_items = [item for item in items if re.match(r"\s*[-+−.]?\d", item)]
    has_unit = [split_unit(item.rpartition(":")[2]) is not None for item in numeric_items]
    if unit_of(key) and any(has_unit) and not all(has_unit):
        raise InputError(f'{key}: in "{text}" only some values have a unit; give each its own, and use decimal points')
    return items


def _has_decimal_parts(key: str, items: list[str]) -> bool:
    """Tell whether a list of whole numbers was probably written with decimal commas.

    One sign is a leading zero, as in 6,02. Another is a list that is in order only when read in pairs, as 5,6,6,3,7,1.
    """
    if not unit_of(key) or not all(re.fullmatch(r"[-+]?\d+", item) for item in items):
        return False
    if any(re.fullmatch(r"0\d+", item) for item in items[1:]):
        return True
    wholes, parts = items[::2], items[1::2]
    if not (len(wholes) == len(parts) > 1 and all(len(part) == 1 for part in parts)):
        return False
    decimals = [float(f"{whole}.{part}") for whole, part in zip(wholes, parts, strict=True)]
    return _is_ordered(decimals) and not _is_ordered(list(map(float, items)))


def _is_ordered(values: list[float]) -> bool:
    return sorted(set(values)) in (values, values[::-1])


def _range(key: str, *texts: str | None) -> list[object]:
    if texts[2] is None:
        raise InputError(f"{key}: the range {texts[0]}:{texts[1]} needs a step; write START:STOP:STEP")
    start, stop, step = (Decimal(str(text)) for text in texts)  # so that 0.1:0.3:0.1 ends at 0.3
    count, matlab_count = _count(start, stop, step), _count(start, step, stop)
    matlab = ""
    if matlab_count > max(count, 1):
        matlab = f". If it is in MATLAB's order, START:STEP:STOP, write {start}:{step}:{stop}"
    if not count:
        raise InputError(f"{key}: a step of {step} does not lead from {start} to {stop}{matlab}")
    refuse_too_many(count, f"{key}: the range")
    if count == 1 and start != stop:
        raise InputError(f"{key}: a step of {step} passes {stop} at once; ranges are START:STOP:STEP{matlab}")
    # The reading that lands on its stop is the likelier one.
    if matlab and (count == 1 or start + (matlab_count - 1) * stop == step or start + (count - 1) * step != stop):
        raise InputError(
            f"{key}: ranges are START:STOP:STEP, so {start}:{stop}:{step} has only {count} value{'s' * (count > 1)}"
            f"{matlab}; if not, list the values"
        )
    return [plain_value(float(start + i * step)) for i in range(count)]


def _count(start: Decimal, stop: Decimal, step: Decimal) -> int:
    return int((stop - start) / step) + 1 if step and (stop - start) / step >= 0 else 0

"""Everything that is wrong with a case, as "key: cause" lines in an engineer's words."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from shelljoint.casefiles.keys import (
    KeyPath,
    all_keys,
    alternatives,
    annotation_at,
    child,
    join_key,
    notes,
    table_class,
)
from shelljoint.casefiles.name_keys import name_keys
from shelljoint.datafiles.units import ratio
from shelljoint.model.params import Conflict, Params, nearest, plain_value, suggestion

Problem = tuple[KeyPath, str]

_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}
# For each unit: the other units in which a value out of bounds may have been given, and their conversion factors.
_MISTAKEN_UNITS = {
    "mm": {"metres": 1e3, "inches": 25.4},
    "degrees": {"radians": 180 / math.pi},
    "MPa": {"GPa": 1e3, "kN/cm²": 10.0, "Pa": 1e-6, "kPa": 1e-3}
    | {unit: ratio(unit, "MPa") for unit in ("ksi", "psi", "kgf/cm²")},
}
_TYPES = {float: "a number", int: "a whole number", str: "text in quotes", bool: "true or false"}


def explain(
    table: type[Params], data: Mapping[str, Any], errors: Sequence[ErrorDetails], known: Sequence[Problem] = ()
) -> list[str]:
    """Return one line for each of pydantic's errors, the `known` problems, and the conflicts that these hid."""
    problems = list(known)
    # A table whose name could not be read lacks its numbers, so nothing more can be said of it.
    unread = {path[:-1] for path, _ in known if _is_name_key(table, path)}
    broken = {path for path, _ in known} | unread
    meant = {_meant(table, error) for error in errors if error["type"] == "extra_forbidden"}
    # A value that fits no type of a union fails once for each; only the closest failure is reported.
    near_misses = {_key(table, error) for error in errors if not error["type"].endswith("_type")}
    for error in errors:
        path = _key(table, error)
        if error["type"] == "value_error":
            # The keys of a table conflict. A known problem inside that table is the likely cause, and is enough.
            if not any(bad[: len(path)] == path for bad, _ in known):
                problems += [_placed(path, conflict) for conflict in error["ctx"]["error"].args]
            continue
        broken.add(path)
        repeats = error["type"].endswith("_type") and path in near_misses
        is_explained = error["type"] == "missing" and (path in meant or path[:-1] in unread)
        if not repeats and not is_explained:
            problems.append((path, _cause(table, path, error)))
    broken |= {path for path in meant if path}
    broken |= {path for path, _ in problems}
    _salvage(table, data, (), broken, problems)
    known_keys = {path for path, _ in known}
    further = [(path, cause) for path, cause in problems[len(known) :] if path not in known_keys]
    lines = (f"{join_key(path)}: {cause}" if path else cause for path, cause in (*known, *further))
    return list(dict.fromkeys(lines))


def _is_name_key(table: type[Params], path: KeyPath) -> bool:
    owner = table_class(annotation_at(table, path[:-1]))
    return bool(owner and path and path[-1] in name_keys(owner))


def unknown_keys(table: type[Params], errors: Sequence[ErrorDetails]) -> set[str]:
    return {join_key(_key(table, error)) for error in errors if error["type"] == "extra_forbidden"}


def shown(value: object) -> str:
    """Return a value as a case file would spell it, cut short."""
    if isinstance(value, Mapping):
        return "a table"
    text = str(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _key(table: type[Params], error: ErrorDetails) -> KeyPath:
    """Return the key of an error, without pydantic's list positions and union tags."""
    path: KeyPath = ()
    for part in error["loc"]:
        parent = annotation_at(table, path)
        if table_class(parent) is None and child(parent, part) is None:
            break
        path += (str(part),)
    return path


def _placed(path: KeyPath, conflict: object) -> Problem:
    """Return the problem that the table at `path` raised."""
    if isinstance(conflict, Conflict):
        return (*path, *conflict.key.split(".")), conflict.cause
    return path, str(conflict)


def _meant(table: type[Params], error: ErrorDetails) -> KeyPath:
    """Return the key that an unknown key probably misspells, or () if none is similar."""
    *parents, key = _key(table, error)
    owner = table_class(annotation_at(table, parents))
    near = nearest(key, owner.file_keys()) if owner else None
    return (*parents, near) if near else ()


def _cause(table: type[Params], path: KeyPath, error: ErrorDetails) -> str:
    kind, value, annotation = error["type"], error["input"], annotation_at(table, path)
    if kind == "extra_forbidden":
        return f"unknown key; {_home(table, path)}"
    items = [part + 1 for part in error["loc"][len(path) :] if isinstance(part, int)]
    if kind == "missing":
        return f"{shown(value)} has too few values" if items else "it is missing"
    if kind in _BOUNDS:
        key, words = _BOUNDS[kind]
        return f"{shown(value)} must be {words} {error['ctx'][key]:g}{_unit_advice(value, annotation)}"
    if kind in ("too_long", "too_short"):
        limit = error["ctx"].get("max_length", error["ctx"].get("min_length"))
        return f"{shown(value)} must have at {'most' if kind == 'too_long' else 'least'} {limit} values"
    if kind == "literal_error" and isinstance(value, str):
        literals = [option for option in alternatives(annotation) if get_origin(option) is Literal]
        choices = [str(choice) for literal in literals for choice in get_args(literal)]
        return f"{shown(value)} is not known; {suggestion(value, choices)}" if choices else error["msg"]
    if kind == "finite_number":
        return f"{shown(value)} is not a finite number"
    if kind.endswith("_type") or kind == "literal_error":
        wanted = " or ".join(dict.fromkeys(map(_described, alternatives(annotation))))
        numeric = isinstance(value, str) and "number" in wanted and re.match(r"\s*[-+.]?\d", value)
        advice = "; write it with a decimal point, and without quotes unless it has a unit" if numeric else ""
        contrast = f"but item {items[0]} has" if items else "not"
        return f"must be {wanted}, {contrast} {shown(value)}{advice}"
    return error["msg"]


def _home(table: type[Params], path: KeyPath) -> str:
    """Suggest the nearest key beside an unknown one, or else the table to which it belongs."""
    owner = table_class(annotation_at(table, path[:-1]))
    siblings = [*owner.file_keys(), *name_keys(owner)] if owner else []
    homes = [join_key(key) for key in all_keys(table) if key[-1] == path[-1]]
    if path[-1] in homes and not table_class(child(table, path[-1])):
        return "it belongs at the top of the file, above the first [table]"
    if homes and not nearest(path[-1], siblings):
        return f"did you mean {' or '.join(homes[:4])}?"
    return suggestion(path[-1], siblings)


def _described(option: Any) -> str:
    if get_origin(option) is Literal:
        return " or ".join(map(shown, get_args(option)))
    if get_origin(option) is tuple:
        first, *rest = get_args(option)
        count = "" if rest == [...] else f"{1 + len(rest)} "
        if get_origin(first) is tuple:
            return f"a list of {count}pairs of numbers"
        items = "numbers" if float in alternatives(first) else "values"
        return f"a list of {count}{items}"
    return _TYPES.get(option, "a table")


def _unit_advice(value: float, annotation: Any) -> str:
    unit = next((note for note in notes(annotation) if isinstance(note, str) and note in _MISTAKEN_UNITS), None)
    if unit is None:
        return ""
    advice: list[str] = []
    for other_unit, factor in _MISTAKEN_UNITS[unit].items():
        with suppress(ValidationError, OverflowError):
            _adapter(annotation).validate_python(value * factor)
            subject = "" if advice else "it is "
            advice.append(f"; if {subject}in {other_unit}, write {value * factor:.6g}")
    return f" {unit}{''.join(advice)}"


@cache
def _adapter(annotation: Any) -> TypeAdapter[Any]:
    return TypeAdapter(annotation)


def _salvage(annotation: Any, value: Any, path: KeyPath, broken: set[KeyPath], problems: list[Problem]) -> Any:
    """Rebuild a table without its broken keys, and add the conflicts between the keys that are left.

    pydantic stops at a bad key, before the checks of the tables around it. Raises KeyError if nothing is left.
    """
    if not any(bad[: len(path)] == path for bad in broken):
        return _adapter(annotation).validate_python(plain_value(value))
    if (path and path in broken) or not isinstance(value, Mapping):
        raise KeyError(path)
    table = table_class(annotation)
    sound = {} if table else dict.fromkeys(value)  # a broken material still has its name
    for key, item in value.items():
        if inner := child(annotation, key):
            with suppress(KeyError, ValidationError):
                sound[key] = _salvage(inner, item, (*path, key), broken, problems)
    if table is None:
        return sound
    partial = table.model_construct(**sound)
    for key in table.file_keys():
        if key not in sound and (key in value or (*path, key) in broken):
            vars(partial).pop(key, None)
    problems += [_placed(path, conflict) for conflict in _until_broken(partial)]
    return partial


def _until_broken(partial: Params) -> Iterator[Conflict]:
    with suppress(Exception):  # the checks end at the first one that needs a broken key
        yield from partial.problems()

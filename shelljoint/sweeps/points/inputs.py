"""Sorts the inputs of a sweep's cases into those that all points share, and each point's own."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, TypeGuard

from shelljoint.casefiles.keys import join_key
from shelljoint.casefiles.toml_text import DERIVED, STATED
from shelljoint.sweeps.plan import Point
from shelljoint.sweeps.points.values import stored

_RECORDS = re.compile(rf"(name|{DERIVED})$|(catalogue|{STATED})\.|.*origin\.record$")  # these are no inputs


def flat(tables: Mapping[str, Any], above: tuple[str, ...] = ()) -> dict[str, Any]:
    """Return the values of nested tables by dotted key."""
    found = dict(zip(_dotted(above, tuple(tables)), tables.values(), strict=True))
    for dotted, (key, value) in zip(list(found), tables.items(), strict=True):
        if type(value) is dict:
            del found[dotted]
            found |= flat(value, (*above, key))
    return found


@lru_cache(maxsize=1024)
def _dotted(above: tuple[str, ...], keys: tuple[str, ...]) -> list[str]:
    return [join_key((*above, key)) for key in keys]


def is_single(value: object) -> TypeGuard[str | float]:
    """Tell whether a value fits a table's cell, and an expression."""
    return isinstance(value, str | int | float)


class InputSorter:
    """Holds only what differs from the first point, so that many points take little memory."""

    def __init__(self) -> None:
        self._first: dict[str, Any] = {}
        self._changes: list[tuple[Point, dict[str, Any]]] = []

    def add(self, point: Point, inputs: dict[str, Any]) -> None:
        self._first = self._first or inputs
        changes = {key: value for key, value in inputs.items() if self._first.get(key) != value}
        absent = dict.fromkeys(self._first.keys() - inputs.keys())
        self._changes.append((point, changes | absent))

    def finish(self) -> dict[str, Any]:
        """Give each point its own inputs, apart from its keys, and return those that all share."""
        varying = dict.fromkeys(key for _, changes in self._changes for key in changes)
        listed = [key for key in varying if not _RECORDS.match(key)]
        for point, changes in self._changes:
            own = ((key, changes.get(key, self._first.get(key))) for key in listed if key not in point.keys)
            point.inputs = {key: value for key, value in own if is_single(value)}
        shared = (key for key in self._first if key not in varying and not _RECORDS.match(key))
        return {key: stored(self._first[key]) for key in shared}

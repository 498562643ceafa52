"""Writing a catalogue entry's numbers into a table, and keeping the record of it."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from shelljoint.casefiles.keys import KeyPath, join_key
from shelljoint.casefiles.messages import Problem, shown
from shelljoint.catalogue.entries import Entry
from shelljoint.model.errors import InputError
from shelljoint.model.params import NamedNumbers


@dataclass
class Naming:
    """The state of one case's loading. Where a name and a number disagree, an override takes precedence."""

    overridden: set[KeyPath]
    record: dict[str, NamedNumbers]  # by the dotted key of the name
    problems: list[Problem] = field(default_factory=list)

    def clear(self, path: KeyPath, table: dict[str, Any], keys: Iterable[str]) -> None:
        """Remove the numbers that the file gave for whatever a new name replaces."""
        for key in keys:
            if (*path, key) not in self.overridden:
                table.pop(key, None)

    def fill(self, path: KeyPath, table: dict[str, Any], entry: Entry, keys: Collection[str]) -> None:
        """Give the table those numbers of the entry that are among its `keys`. `path` is that of the name."""
        numbers = {key: float(value) for key, value in {**entry.fixed, **entry.usual}.items() if key in keys}
        for key, value in numbers.items():
            table.setdefault(key, value)
        own = {key for key, value in numbers.items() if not is_same(table[key], value)}  # the user's own values
        contradicting = own & entry.fixed.keys()
        for key in sorted(contradicting):
            if (*path[:-1], key) not in self.overridden:
                cause = (
                    f'{shown(table[key])} contradicts "{entry.name}", which has {numbers[key]:g}; remove one of them'
                )
                self.problems.append(((*path[:-1], key), cause))
        if not contradicting:  # otherwise the part is no longer that section or grade
            kept = {key: value for key, value in numbers.items() if key not in own}
            self.record[join_key(path)] = NamedNumbers(name=entry.name, source=entry.source, numbers=kept)


def is_same(value: object, number: float) -> bool:
    return is_number(value) and math.isclose(float(str(value)), number)


def is_number(value: object) -> bool:
    return hasattr(value, "__float__") and not hasattr(value, "__len__") and str(value) not in ("True", "False")


def largest(table: Mapping[str, Any], keys: Iterable[str]) -> float:
    """Return the largest number under those keys, or 0. Validation refuses whatever else they hold."""
    return max((float(str(table[key])) for key in keys if is_number(table.get(key))), default=0.0)


def as_name(value: object) -> str:
    """Return a name as text. That of a bolt's grade or size may have been read as a number."""
    if is_number(value):
        return f"{float(str(value)):g}"
    if not isinstance(value, str):
        raise InputError(f"must be a name in quotes, not {shown(value)}")
    return value

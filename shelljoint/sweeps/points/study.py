"""What a sweep varies, gathered from a study file and from the arguments."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from shelljoint.casefiles.nesting import refuse_deep_tables
from shelljoint.datafiles.expressions import Expression
from shelljoint.model.errors import InputError
from shelljoint.sweeps.points.formulas import has_expression, names_in
from shelljoint.sweeps.points.presentation import shown_expressions
from shelljoint.sweeps.points.values import as_override, expand, parse_vary, refuse_too_many, spelled

CASE_KEY = "case"  # a point's own base case
SAMPLE_KEY = "sample"  # the name of the sample that drew a point

Vary = Mapping[Any, object] | Iterable[str]
Points = Mapping[str, Mapping[str, object]] | Iterable[Mapping[str, object]] | str | os.PathLike[str]


class Choice(NamedTuple):
    """One step along an axis, or one point of the whole grid."""

    name: str
    keys: dict[str, Any]


@dataclass
class Study:
    """The points are every combination of one choice from each axis."""

    name: str = ""
    case: Any = None
    settings: dict[str, Any] = field(default_factory=dict)  # for every point that does not say otherwise
    axes: list[list[Choice]] = field(default_factory=list)
    named: bool = False  # some choices have names of the user's own
    against: str | None = None  # what is on the plots' x-axis
    folders: list[Path] = field(default_factory=list)  # of the study's files, to which file names are relative
    notices: list[str] = field(default_factory=list)  # on how the points were read
    solve: bool = False
    add: bool = False  # the folder's earlier points stay in its table
    declared: list[str] = field(default_factory=list)  # variables, under [parameters] or as a table's labels
    sampled: list[str] = field(default_factory=list)
    conditions: list[Expression] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    label: str = ""
    plots: list[dict[str, str]] = field(default_factory=list)

    @property
    def expressions(self) -> list[tuple[str, Any]]:
        """Each key with a value that holds an expression, wherever it is given."""
        tables = (self.settings, *(choice.keys for axis in self.axes for choice in axis))
        values = (pair for table in tables for pair in table.items() if not isinstance(pair[1], int | float))
        return [pair for pair in values if has_expression(*pair)]

    @property
    def mentioned(self) -> set[str]:
        """Every name that an expression uses."""
        others = (*self.conditions, *(found for _, found in shown_expressions(self.columns, self.label, self.plots)))
        return names_in(self.expressions).union(*(expression.names for expression in others))

    @cached_property
    def variables(self) -> list[str]:
        """The study's variables: those under [parameters], and others that expressions use. It is cached."""
        mentioned = self.mentioned
        implied = (key for key in (*self.keys, *self.settings) if key in mentioned and "." not in key)
        return list(dict.fromkeys([*self.declared, *implied]))

    @cached_property
    def named_settings(self) -> list[str]:
        """The settings that have a column, once the study is whole: its variables, and what expressions give."""
        return [key for key, value in self.settings.items() if key in self.variables or has_expression(key, value)]

    @property
    def computed(self) -> list[str]:
        """The named settings that are not also varied."""
        varied = self.keys
        return [key for key in self.named_settings if key not in varied]

    @property
    def asks_for_solves(self) -> bool:
        """Tell whether joints under a frame's forces are solved, and not only checked. Varying a mesh asks for it."""
        return self.solve or any(key.startswith("mesh.") for key in self.keys)

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(key for axis in self.axes for choice in axis for key in choice.keys))

    def points(self) -> Iterator[Choice]:
        refuse_too_many(math.prod(map(len, self.axes)), "the grid")
        return (
            Choice(", ".join(choice.name for choice in choices), {k: v for c in choices for k, v in c.keys.items()})
            for choices in product(*self.axes)
        )

    def add_grid(self, vary: Vary) -> None:
        """Add an axis for each key. A tuple of keys moves together, and takes a list of tuples."""
        if not isinstance(vary, Mapping):
            vary = parse_vary([vary] if isinstance(vary, str) else vary)
        refuse_deep_tables(vary)
        for key, values in vary.items():
            if isinstance(key, tuple):
                rows = list(values) if isinstance(values, Iterable) else []
                if not rows or any(not hasattr(row, "__len__") or len(row) != len(key) for row in rows):
                    raise InputError(f"{', '.join(key)}: give a list of tuples with {len(key)} values each")
                self.add_together(dict(zip(key, zip(*rows, strict=True), strict=True)))
            else:
                choices = (Choice(label({key: value}), {key: value}) for value in expand(key, values))
                self.add_axis(list({choice.name: choice for choice in choices}.values()))  # ranges may share an end

    def add_together(self, columns: Mapping[str, object]) -> None:
        """Add one axis along which several keys move."""
        lists = {key: expand(key, values) for key, values in columns.items()}
        if len({len(values) for values in lists.values()}) != 1:
            counts = ", ".join(f"{key} has {len(values)}" for key, values in lists.items())
            raise InputError(f"together: its keys need the same number of values, but {counts or 'it has no keys'}")
        rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
        # The first key alone names the points, if its values tell them apart.
        first = next(iter(lists))
        short = [Choice(label({first: row[first]}), row) for row in rows]
        distinct = len({choice.name for choice in short}) == len(short)
        self.add_axis(short if distinct else [Choice(label(row), row) for row in rows])

    def add_points(self, points: Iterable[tuple[object, object]]) -> None:
        """Add one axis of points, each with a name or None, and its keys."""
        choices = []
        for name, keys in points:
            if not isinstance(keys, Mapping):
                raise InputError(f"points: {'each' if name is None else name} must be a table of keys and values")
            values = {key: as_override(key, value) for key, value in keys.items()}
            self.named |= name is not None
            choices.append(Choice(label(values) if name is None else str(name), values))
        self.add_axis(choices)

    def add_axis(self, choices: list[Choice]) -> None:
        if not choices:
            raise InputError("points: there are none")
        taken = set(self.keys)
        if twice := next((key for choice in choices for key in choice.keys if key in taken), None):
            raise InputError(f"{twice}: it is varied twice; give all its values in one place")
        names = set()
        for choice in choices:
            if choice.name in names:
                raise InputError(f'points: "{choice.name}" is given twice')
            names.add(choice.name)
        self.axes.append(choices)

    def add_settings(self, settings: Mapping[str, object]) -> None:
        for key in settings:
            if any(all(key in choice.keys for choice in axis) for axis in self.axes):
                raise InputError(f"{key}: it is both set and varied; leave one out")
        self.settings |= settings

    def locate(self, name: str) -> str:
        """Return the path of a file that lies beside the study's files, or else the name as it is."""
        paths = (folder / name.replace("\\", "/") for folder in self.folders)
        return next((str(path) for path in paths if os.path.isfile(path)), name)


def label(keys: Mapping[str, object]) -> str:
    return ", ".join(f"{key}={spelled(value)}" for key, value in keys.items()) or "base"

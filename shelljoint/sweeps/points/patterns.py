"""A shortcut past the loader, which is slow, for cases that differ from an earlier one only in plain numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError

from shelljoint.casefiles.keys import KeyPath, split_key
from shelljoint.casefiles.loading import unvalidated_tables
from shelljoint.casefiles.overrides import copy_tables
from shelljoint.model.params import Case
from shelljoint.sweeps.points.inputs import flat


def is_plain(key: str, value: object) -> bool:
    """Tell whether a value goes into its table as it is. A number that stated its unit is of another type."""
    return type(value) in (int, float) or (key == "name" and type(value) is str)


@dataclass(frozen=True)
class Pattern:
    kind: type[Case]
    tables: dict[str, Any]  # those that no number changes are validated already
    paths: dict[str, KeyPath]

    @classmethod
    def of(cls, case: Case, data: Mapping[str, Any], folder: Path, overrides: Mapping[str, Any]) -> Self | None:
        """Return None if the loader added or dropped a key, as it does for a grade whose fy depends on thickness."""
        tables = unvalidated_tables(data, folder, overrides)
        given = flat(copy_tables(data)) | dict(overrides)
        if case.stated or flat(tables).keys() != {key for key, value in given.items() if value is not None}:
            return None
        paths = {key: split_key(key) for key, value in overrides.items() if is_plain(key, value)}
        changing = {path[0] for path in paths.values()}
        settled = (key for key, table in tables.items() if isinstance(table, dict) and key not in changing)
        return cls(type(case), tables | {key: getattr(case, key) for key in settled}, paths)

    def case_with(self, overrides: Mapping[str, Any]) -> Case | None:
        """Return None if it is not valid. The loader can say why."""
        tables = dict(self.tables)
        for key, (*parents, leaf) in self.paths.items():
            table = tables
            for parent in parents:
                table[parent] = dict(table[parent])  # a copy, so that the pattern stays unchanged
                table = table[parent]
            table[leaf] = overrides[key]
        try:
            return self.kind.model_validate(tables)
        except ValidationError:
            return None

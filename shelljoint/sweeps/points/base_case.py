"""The case that a study varies, and each point's case from it."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from shelljoint.casefiles.keys import join_key, split_key
from shelljoint.casefiles.loading import build_case, read_case_data, unvalidated_tables
from shelljoint.casefiles.overrides import FILE_KEYS
from shelljoint.casefiles.toml_text import DERIVED, case_to_data
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.options.fatigue import HOT_SPOTS
from shelljoint.model.options.solvable import SolvableCase
from shelljoint.model.params import Case
from shelljoint.sweeps.points.formulas import Working, has_expression
from shelljoint.sweeps.points.inputs import flat
from shelljoint.sweeps.points.patterns import Pattern, is_plain
from shelljoint.sweeps.points.study import Study

_MOST_ROUNDS = 5
_MOST_REMEMBERED = 200  # of each thing; a sample may give every point its own


class Built(NamedTuple):
    case: Case  # resolved
    tables: dict[str, Any]
    inputs: dict[str, Any]  # the same by dotted key


class BaseCase:
    """The case that a study varies. Its data files are read once, and not for every point."""

    def __init__(self, source: Any, study: Study) -> None:
        self.study = study
        self.data, self.folder = read_case_data(study.locate(source) if isinstance(source, str) else source)
        if isinstance(source, Mapping) and study.folders:
            self.folder = study.folders[0]
        self.name = str(self.data.get("name") or self.data.get("kind", "case"))
        kind = KINDS.get(str(self.data.get("kind")))
        is_left_unsolved = kind is not None and kind.is_checked_in_sweeps and not study.asks_for_solves
        self.is_only_checked = is_left_unsolved or (kind is not None and kind.analysis is None)
        # A variable that is named as one of the case's keys, such as gap, sets that key.
        self.variables = set(study.variables) - set(resolve(kind.parameters).file_keys() if kind else ())
        self._embedded: dict[str, dict[str, Any] | None] = {}
        self._seen: set[str] = set()
        self._patterns: dict[str, Pattern | None] = {}
        self._guesses: dict[str, dict[str, Any]] = {}

    def build(self, given: Mapping[str, Any], worked: dict[str, Any]) -> Built:
        """Return the case with these values. `worked` gets their numbers, even if the case is then refused.

        An expression may use a key that depends on others, as a grade's fy depends on the wall thickness. The case is
        therefore rebuilt until the values that the expressions read from it no longer change.
        """
        working = Working(given, lambda: self._guess(given))
        for _ in range(_MOST_ROUNDS):
            worked |= working.values()
            overrides = {key: value for key, value in worked.items() if key not in self.variables}
            case = self._case(overrides).resolved()
            tables = case_to_data(case)
            inputs = flat(tables)
            moved = [key for key, value in working.read.items() if not _is_same(value, inputs.get(key))]
            if not moved:
                return Built(case, tables, inputs)
            working = Working(given, inputs.copy)
        raise InputError(f"{moved[0]}: an expression uses it, but it follows from what that expression sets")

    def sketch(self, worked: Mapping[str, Any]) -> dict[str, Any]:
        """Return what is known of a case that could not be built, by dotted key."""
        overrides = {key: self._located(key, value) for key, value in worked.items() if key not in self.variables}
        return flat(unvalidated_tables(self.data, self.folder, overrides)) | dict(worked)

    def reads_hot_spots(self, overrides: Mapping[str, Any]) -> bool:
        load = overrides.get("load", self.data.get("load"))
        return overrides.get("load.analysis", isinstance(load, Mapping) and load.get("analysis")) == HOT_SPOTS

    def _case(self, overrides: Mapping[str, Any]) -> Case:
        data, changes = self._with_steels(overrides)
        # Points that differ only in plain numbers have the same signature, and can share a pattern.
        layout = [key if is_plain(key, value) else (key, value) for key, value in changes.items()]
        signature = repr([id(data), *layout])
        pattern = self._patterns.get(signature)
        if pattern and (case := pattern.case_with(changes)):
            return case
        case = build_case(data, self.folder, changes)
        if signature in self._seen and signature not in self._patterns:
            self._patterns[signature] = Pattern.of(case, data, self.folder, changes)
        elif len(self._seen) < _MOST_REMEMBERED:
            self._seen.add(signature)
        return case

    def _with_steels(self, overrides: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the tables and what to change in them. Steels that an earlier point has read are in the tables."""
        material = {self._key(k): self._located(k, v) for k, v in overrides.items() if k.startswith("materials.")}
        others = {k: self._located(k, v) for k, v in overrides.items() if not k.startswith("materials.")}
        signature = repr(material)
        if signature not in self._embedded and len(self._embedded) < _MOST_REMEMBERED:
            self._embedded[signature] = None
            with suppress(InputError):
                case = build_case(self.data, self.folder, material)
                if isinstance(case, SolvableCase) and DERIVED not in self.data and not case.catalogue:
                    self._embedded[signature] = self.data | {"materials": case.materials}
        if (data := self._embedded.get(signature)) and "materials" not in others:
            return data, others
        return self.data, others | material

    def _guess(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Return the case's values before the expressions are applied. It need not be valid without them."""
        others = (
            (key, value) for key, value in given.items() if key not in self.variables and not is_plain(key, value)
        )
        names = {key: self._located(key, value) for key, value in others if not has_expression(key, value)}
        if (signature := repr(names)) not in self._guesses:
            if len(self._guesses) > _MOST_REMEMBERED:
                self._guesses.clear()
            self._guesses[signature] = self._defaults | flat(unvalidated_tables(self.data, self.folder, names))
        return self._guesses[signature]

    @cached_property
    def _defaults(self) -> dict[str, Any]:
        with suppress(InputError):
            return flat(case_to_data(build_case(self.data, self.folder).resolved()))
        return {}

    def _key(self, key: str) -> str:
        """Give a material's name the letter case that it has in the case, which a table's header may have lost."""
        table, name, *rest = split_key(key)
        names = list(self.data[table]) if isinstance(self.data.get(table), dict) else []
        alike = [known for known in names if known.casefold() == name.casefold()]
        return join_key((table, alike[0], *rest)) if len(alike) == 1 else key

    def _located(self, key: str, value: Any) -> Any:
        if isinstance(value, str) and key.removesuffix(".file").rpartition(".")[2] in FILE_KEYS:
            return self.study.locate(value)
        return value


def _is_same(one: object, other: object) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-11)
    return one == other

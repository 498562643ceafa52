"""Decides whether a stored result is still valid for a planned point, from its result folder alone."""

import hashlib
import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, get_args

from shelljoint.casefiles.nesting import refuse_deep_toml
from shelljoint.casefiles.toml_text import DERIVED
from shelljoint.model.endings import WORTH_ANOTHER_TRY
from shelljoint.model.options.solvable import Keep
from shelljoint.pipeline.identity import same_programs
from shelljoint.pipeline.results import UNFINISHED, Result, open_result

_DECIMAL = re.compile(r"^(\w+) = (-?\d+\.\d+)$", re.MULTILINE)
_NAME = re.compile(r'\A(format = \d+\nkind = "[\w-]+"\n)name = ".*"\n')
_LEVELS = get_args(Keep)  # from the most that is kept to the least


@dataclass(frozen=True)
class Fingerprint:
    """A resolved case, with its material curves, apart from the keys that cannot change a complete result."""

    digest: str
    time_limit: float
    keep: str

    @classmethod
    def of(cls, tables: Mapping[str, Any]) -> "Fingerprint":
        return cls(case_digest(tables), tables["solver"]["time_limit"], tables["output"]["keep"])


def case_digest(tables: Mapping[str, Any]) -> str:
    """Return the same text for resolved cases that differ only in keys which cannot change a complete result."""
    core = {**tables, "name": None, DERIVED: None}
    core.pop("project", None)
    for table, idle in (("solver", ("time_limit", "threads")), ("output", ("keep",))):
        core[table] = {key: value for key, value in tables.get(table, {}).items() if key not in idle}
    return hashlib.sha256(json.dumps(core, sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Stored:
    result: Result
    final: bool  # solving it again would give nothing more


def find_stored(folder: Path, wanted: Fingerprint, versions: Mapping[str, str]) -> Stored | None:
    """Return the result for this case and these versions: the folder's own, or a later try stored below it."""
    stored = _matching(folder, wanted, versions)
    if stored and stored.final:
        return stored
    later = find_stored(folder / UNFINISHED, wanted, versions) if (folder / UNFINISHED).is_dir() else None
    return later if later and (later.final or not stored) else stored


def _matching(folder: Path, wanted: Fingerprint, versions: Mapping[str, str]) -> Stored | None:
    try:
        result = open_result(folder)
        found = Fingerprint.of(_read_case((folder / "case.toml").read_text(encoding="utf-8")))
        same_versions = same_programs(versions, result.provenance)
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    if found.digest != wanted.digest or not same_versions:
        return None
    if result.status != "failed" and not (folder / "curve.csv").exists():
        return None
    sufficient_levels = _LEVELS[: _LEVELS.index(wanted.keep) + 1]
    final = found.keep in sufficient_levels
    if result.status != "complete":
        more_time = result.ending == "time limit" and wanted.time_limit > found.time_limit
        final = final and not more_time and result.ending not in WORTH_ANOTHER_TRY
    return Stored(result, final)


def _read_case(text: str) -> dict[str, Any]:
    """Parse a case.toml table by table: the points of a sweep share most of them, and tomllib is slow."""
    tables: dict[str, Any] = {}
    unnamed = _NAME.sub(lambda found: found[1], text)  # the name changes no result, and differs at every point
    for part in re.split(r"\n(?=\[)", unnamed):
        tables = _merged(tables, _table(part))
    return tables


@lru_cache(maxsize=1024)
def _table(text: str) -> dict[str, Any]:
    """Parse one table. Most differ between points only in their decimals, so the rest is parsed once and cached."""
    decimals = {key: float(number) for key, number in _DECIMAL.findall(text)}
    return _filled(_parse(_DECIMAL.sub(lambda line: f"{line[1]} = 0.0", text)), decimals)


def _filled(table: dict[str, Any], decimals: dict[str, float]) -> dict[str, Any]:
    """Put the decimals back. The text had one header, so they belong in the innermost table."""
    if decimals.keys() <= table.keys() and not any(isinstance(table[key], dict) for key in decimals):
        return table | decimals
    return {name: _filled(inner, decimals) for name, inner in table.items()}


@lru_cache(maxsize=1024)
def _parse(text: str) -> dict[str, Any]:
    refuse_deep_toml(text, "case.toml")
    return tomllib.loads(text)


def _merged(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    return old | {key: _merged(old[key], value) if key in old else value for key, value in new.items()}

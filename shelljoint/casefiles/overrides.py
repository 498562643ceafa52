"""Changing single keys of a case, as --set and --vary do."""

import os
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, time
from functools import cache
from typing import Any

from pydantic import BeforeValidator

from shelljoint.casefiles.keys import KeyPath, alternatives, annotation_at, join_key, notes, split_key
from shelljoint.casefiles.messages import Problem, shown
from shelljoint.casefiles.nesting import refuse_deep_tables, refuse_deep_toml
from shelljoint.datafiles.numerals import has_decimal_commas
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.params import Params

# Each key that names a data file, and the key that takes the file's points.
FILE_KEYS = {"curve": "points", "measured": "measured_points"}
_ORIGIN_KEYS = {"curve": "origin", "measured": "measured_origin"}


def parse_value(text: str, key: str | None = None) -> object:
    """Return the number, boolean, list or table that `text` spells, None for "none", or else the text itself.

    If `key` is given and takes text, such as `name`, then `1e3` and `true` stay text.
    """
    text = text.strip()
    value = _toml_value(text, key or "the value")
    if isinstance(value, list) and has_decimal_commas(text[1:-1]) and not takes_text(split_key(key or "")):
        raise InputError(f"{key}: {text} seems to have decimal commas; write a list as in [42.5, 40]")
    path = split_key(key) if key else ("",)
    if isinstance(value, str):
        return value
    if takes_text(path):
        if path[-1] not in FILE_KEYS or not (isinstance(value, dict) or text.casefold() == "none"):
            return text
    elif re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) and value is None:
        return float(text)  # TOML does not accept .5 or 5. as numbers
    words = {"true": True, "false": False, "none": None}
    if text.casefold() in words:
        return words[text.casefold()]
    return text if value is None or isinstance(value, date | time) else value


def parse_settings(settings: Iterable[str]) -> dict[str, object]:
    """Turn KEY=VALUE strings into overrides.

    Raises:
        InputError: a setting has no "=", or a key is given two values.
    """
    overrides: dict[str, object] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise InputError(f"--set {setting}: write KEY=VALUE, as in chord.thickness=8")
        value = parse_value(text, key)
        if key in overrides and overrides[key] != value:
            raise InputError(f"--set {key}: it is given twice, as {shown(overrides[key])} and {shown(value)}")
        overrides[key] = value
    return overrides


def apply_overrides(kind: type[Params], data: dict[str, Any], overrides: Mapping[KeyPath, object]) -> list[Problem]:
    """Write `overrides` into `data`, and return those that cannot be written or would change nothing."""
    problems: list[Problem] = []
    materials = set(data["materials"]) if isinstance(data.get("materials"), dict) else set()
    for path in sorted(overrides, key=len):  # a table before the keys inside it
        try:
            table = _table_for(kind, data, path)
        except InputError as error:
            problems.append((path, str(error)))
            continue
        value = overrides[path]
        if isinstance(value, str) and re.search(r"[\ud800-\udfff]", value):  # Python's stand-ins for undecodable bytes
            problems.append((path, "the text is not UTF-8; check the terminal's encoding"))
            continue
        _drop_replaced(table, path, overrides)
        if value is not None:
            table[path[-1]] = copy_tables(value)
        elif annotation_at(kind, path) is None and not set(path[:-1]) & set(FILE_KEYS):
            table[path[-1]] = None  # a misspelt key, left for validation to refuse
        else:
            table.pop(path[-1], None)
    for name in {path[1] for path in overrides if len(path) > 1 and path[0] == "materials"}:
        problems += _idle_material_keys(kind, data, name, name not in materials, overrides)
    return problems


def copy_tables(value: Any) -> Any:
    """Return nested tables as new dicts that can be edited; the values inside are shared."""
    if isinstance(value, Params):
        return value.model_dump(exclude_none=True)
    return {key: copy_tables(item) for key, item in value.items()} if isinstance(value, Mapping) else value


def _toml_value(text: str, key: str) -> object:
    if "\n" in text or ("#" in text and text[0] not in "\"'[{"):
        return None
    if text.startswith(("[", "{")):
        refuse_deep_toml(text, key)
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except ValueError:
        return None
    refuse_deep_tables({key: value})
    return value


@cache
def takes_text(path: KeyPath) -> bool:
    if len(path) > 1 and path[-2] in FILE_KEYS:
        return path[-1] in ("file", "select")
    return any(str in alternatives(annotation_at(resolve(kind.parameters), path)) for kind in KINDS.values())


def _table_for(kind: type[Params], data: dict[str, Any], path: KeyPath) -> dict[str, Any]:
    if not all(path):
        raise InputError("this is not a key; write it as in chord.thickness")
    table = data
    for depth, key in enumerate(path[:-1], 1):
        inner = table.get(key)
        if isinstance(inner, str | os.PathLike) and key in FILE_KEYS:
            inner = {"file": inner}
        elif isinstance(inner, str):  # the short form of a table, such as chord_left = "springs"
            for note in notes(annotation_at(kind, path[:depth])):
                inner = note.func(inner) if isinstance(note, BeforeValidator) else inner  # type: ignore[call-arg]
        if inner is not None and not isinstance(inner, dict):
            raise InputError(f"{join_key(path[:depth])} is one value, not a table; set it as a whole")
        table[key] = inner or {}
        table = table[key]
    return table


def _drop_replaced(table: dict[str, Any], path: KeyPath, overrides: Mapping[KeyPath, object]) -> None:
    """Remove what a new curve replaces: the old file or points, and the keys that described the old steel."""
    for file_key, points_key in FILE_KEYS.items():
        if path[-1] not in (file_key, points_key):
            continue
        stale = {file_key, points_key, _ORIGIN_KEYS[file_key]} - {path[-1]}
        if file_key == "curve" and overrides[path] is not None:
            stale |= {"fy", "Et", "fu"}
            was_bilinear = "curve" not in table and "points" not in table
            if was_bilinear:
                stale.add("measure")
        for key in stale:
            if (*path[:-1], key) not in overrides:
                table.pop(key, None)


def _idle_material_keys(
    kind: type[Params], data: dict[str, Any], name: str, is_new: bool, overrides: Mapping[KeyPath, object]
) -> Iterator[Problem]:
    material = data["materials"].get(name) if isinstance(data.get("materials"), dict) else None
    if not isinstance(material, dict):
        return
    if is_new and name not in (used := sorted(set(_material_names(kind, data)))):
        yield ("materials", name), f"no part is made of it, so it would change nothing (in use: {', '.join(used)})"
    elif {"curve", "points"} & set(material) and overrides.get(("materials", name, "fy")) is not None:
        advice = f"set materials.{name}.curve=none as well to make it bilinear"
        yield ("materials", name, "fy"), f"this steel follows a curve, which fy would not change; {advice}"


def _material_names(annotation: Any, table: Mapping[str, Any]) -> Iterator[str]:
    if isinstance(annotation, type) and issubclass(annotation, Params):
        for key, field in annotation.file_keys().items():
            value = table.get(key, field.default)
            if key.endswith("material") and isinstance(value, str):
                yield value
            elif isinstance(value, Mapping):
                for inner in alternatives(field.annotation):
                    yield from _material_names(inner, value)

"""From a case file, a bundled name or a mapping to a validated case."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from shelljoint import __version__
from shelljoint.casefiles.attached_files import embed_files
from shelljoint.casefiles.bundled import bundled_cases, bundled_studies
from shelljoint.casefiles.catalogue_names import expand_names, recall_names
from shelljoint.casefiles.keys import KeyPath, split_key
from shelljoint.casefiles.messages import Problem, explain, shown, unknown_keys
from shelljoint.casefiles.nesting import refuse_deep_tables
from shelljoint.casefiles.overrides import apply_overrides, copy_tables, parse_settings, parse_value
from shelljoint.casefiles.stated_units import convert_units, stated_actions, still_stated
from shelljoint.casefiles.toml_text import DERIVED, STATED, case_to_data, case_to_toml, read_toml
from shelljoint.model.errors import InputError, UnknownKeyError
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.params import CASE_FORMAT, Case, nearest, suggestion

__all__ = ["CaseSource", "build_case", "case_to_toml", "load", "parse_settings", "parse_value", "read_case_data"]

CaseSource = str | os.PathLike[str] | Mapping[str, Any] | Case


def load(source: CaseSource, *, overrides: Mapping[str, object] | None = None, quality: str | None = None) -> Case:
    """Return a validated case, with numbers for its catalogue names and units, and points for its data files.

    Args:
        source: a case file, the name of a bundled case, the same tables as a mapping, or a case. Units are N, mm,
            MPa and degrees.
        overrides: new values by dotted key, such as {"chord.thickness": 8}. None removes a key.
        quality: "draft", "standard" or "fine"; short for the override of mesh.quality.

    Raises:
        InputError: listing everything that is wrong, one "key: cause" to a line.

    Example:
        >>> shelljoint.load("yt-joint", overrides={"chord.thickness": 8}).chord.thickness
        8.0
    """
    changes = dict(overrides or {})
    refuse_deep_tables(changes)
    if quality is not None and changes.setdefault("mesh.quality", quality) != quality:
        raise InputError(f"mesh.quality: it is given twice, as {shown(changes['mesh.quality'])} and {shown(quality)}")
    if isinstance(source, Case) and not changes:
        return source
    data, base_dir = read_case_data(source)
    try:
        return build_case(data, base_dir, changes)
    except InputError as error:
        if isinstance(source, Mapping | Case):
            raise
        lines = str(error).split("\n")
        head = f"{source} has {len(lines)} problems:" if len(lines) > 1 else f"{source} has a problem:"
        raise InputError("\n  ".join([head, *lines])) from None


def read_case_data(source: CaseSource) -> tuple[dict[str, Any], Path]:
    """Return a case's tables, not yet validated, and the folder that its file names are relative to."""
    if isinstance(source, Case):
        return case_to_data(source), Path.cwd()
    if isinstance(source, Mapping):
        refuse_deep_tables(source)
        data, base_dir = copy_tables(source), Path.cwd()
    elif isinstance(source, str | os.PathLike):
        path = _find_case(os.fspath(source))
        data = {"name": path.stem.encode(errors="replace").decode()} | read_toml(path)
        base_dir = path.absolute().parent
    else:
        raise InputError(f"a case is a file name, a bundled name or a mapping, not {type(source).__name__}")
    if DERIVED in data:
        data[DERIVED] = _still_derived(data, base_dir)
    return data, base_dir


def build_case(data: Mapping[str, Any], base_dir: Path, overrides: Mapping[str, object] | None = None) -> Case:
    """Validate the tables from `read_case_data` with `overrides` applied, leaving `data` as it is.

    Raises:
        InputError: listing everything that is wrong, one "key: cause" to a line.
    """
    tables, derived, texts, problems = _prepared(data, base_dir, overrides or {})
    parameters: type[Case] = resolve(KINDS[tables["kind"]].parameters)
    errors: list[ErrorDetails] = []
    try:
        case = parameters.model_validate(tables).with_stated(texts)
        if not problems:
            return case.resolved() if derived else case
    except ValidationError as error:
        errors = error.errors(include_url=False)
    message = "\n".join(explain(parameters, tables, errors, problems))
    unknown = unknown_keys(parameters, errors)
    raise UnknownKeyError(message, unknown) if unknown else InputError(message)


def unvalidated_tables(data: Mapping[str, Any], base_dir: Path, overrides: Mapping[str, object]) -> dict[str, Any]:
    """Return the tables with `overrides` applied and numbers for their names and units, however they conflict."""
    return _prepared(data, base_dir, overrides).tables


class _Prepared(NamedTuple):
    tables: dict[str, Any]
    derived: Sequence[str]  # the defaults that a resolved case had written out
    texts: dict[str, str]  # of the values that stated their units
    problems: list[Problem]


def _prepared(data: Mapping[str, Any], base_dir: Path, overrides: Mapping[str, object]) -> _Prepared:
    tables = copy_tables(data)
    # A stored case has its defaults written out. They are removed, so that they follow the overrides.
    derived = tables.pop(DERIVED, ())
    for *parents, leaf in map(split_key, derived):
        _at(tables, tuple(parents)).pop(leaf)
    names = recall_names(tables)
    earlier_texts = tables.pop(STATED, None)
    changes = {split_key(str(key)): value for key, value in overrides.items()}
    top_level_changes = {path[0]: value for path, value in changes.items() if len(path) == 1}
    kind = _kind_name(tables | top_level_changes)
    parameters: type[Case] = resolve(KINDS[kind].parameters)
    problems = apply_overrides(parameters, tables, changes)
    texts = dict(earlier_texts) if isinstance(earlier_texts, Mapping) else {}
    texts.update(stated_actions(kind, tables))
    problems += convert_units(kind, tables)
    texts = still_stated(kind, texts, lambda path: _at(tables, path))
    problems += expand_names(parameters, tables, changes, names)
    problems += embed_files(tables, base_dir, KINDS[kind].axes_of(tables), changes)
    tables.setdefault("name", tables["kind"])
    return _Prepared(tables, derived, texts, problems)


def _find_case(name: str) -> Path:
    cases = bundled_cases()
    if os.path.exists(name) and not os.path.isdir(name):
        return Path(name)
    if name in cases:
        return cases[name]
    if name in bundled_studies():
        raise InputError(f"{name} is a study of several cases; run it with: shelljoint sweep {name}")
    inside = os.path.join(name, "case.toml")
    if name and os.path.isfile(inside):
        raise InputError(f"{name} is a folder; its case is {inside}")
    if os.path.isdir(name):
        raise InputError(f"{name} is a folder, not a case file")
    near = f"{name}.toml" if os.path.isfile(f"{name}.toml") else nearest(name, cases)
    advice = f'did you mean "{near}"?' if near else "`shelljoint cases` lists the bundled ones"
    raise InputError(f"{name}: there is no such file or bundled case; {advice}")


def _kind_name(data: Mapping[str, Any]) -> str:
    version, kind = data.get("format", CASE_FORMAT), data.get("kind")
    if type(version) is int and version > CASE_FORMAT:
        raise InputError(
            f"format: this case has format {version}, but shelljoint {__version__} reads only up to {CASE_FORMAT}; "
            "upgrade shelljoint"
        )
    if type(version) is not int:
        raise InputError(f"format: must be {CASE_FORMAT}, not {shown(version)}")
    if kind is None:
        near = nearest("kind", map(str, data))
        where = f'write "kind", not "{near}"' if near else "put it above the first [table]"
        raise InputError(f"kind: it is missing; {where}, and choose from {', '.join(KINDS)}")
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"kind: {shown(kind)} is not known; {suggestion(str(kind), KINDS)}")
    return kind


def _at(data: Any, path: KeyPath) -> Any:
    for key in path:
        data = data.get(key) if isinstance(data, Mapping) else None
    return tuple(data) if isinstance(data, list) else data


def _still_derived(data: dict[str, Any], base_dir: Path) -> list[str]:
    """Return the listed defaults that still have their default value. One that was edited is the user's own."""
    listed = data[DERIVED]
    if not isinstance(listed, list | tuple) or not all(isinstance(key, str) for key in listed):
        raise InputError(f"{DERIVED}: must be a list of keys; it can also be deleted")
    paths = {split_key(key): key for key in listed}
    keys = [key for path, key in paths.items() if not isinstance(_at(data, path), Mapping | None)]
    while keys:
        try:
            fresh = case_to_data(build_case(data | {DERIVED: keys}, base_dir))
        except InputError:
            return []
        unchanged = [key for key in keys if _at(fresh, split_key(key)) == _at(data, split_key(key))]
        if unchanged == keys:
            break
        keys = unchanged
    return keys

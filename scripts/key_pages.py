"""Writes the manual's tables of keys, from the descriptions in the parameter classes."""

import json
from collections.abc import Iterator
from typing import Any

from pydantic.fields import FieldInfo

from shelljoint.casefiles.catalogue_names import NAMED_NUMBERS
from shelljoint.casefiles.descriptions import descriptions
from shelljoint.casefiles.key_units import unit_in
from shelljoint.casefiles.keys import KeyPath, child, table_class
from shelljoint.casefiles.name_keys import name_keys
from shelljoint.datafiles.columns import DataFile
from shelljoint.model.file_origin import FileOrigin
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.params import NamedNumbers, Params

_HEAD = "| Key | Unit | Default | Meaning |\n|---|---|---|---|"
_NOTE = "<!-- `make pages` writes this page from the descriptions in the parameter classes. -->"
_WRITTEN_BY_THE_LOADER = (FileOrigin, NamedNumbers)
_COMMON_PLAIN_KEYS = ("format", "kind", "name")
_COMMON_TABLES = (
    *("project", "catalogue", "materials", "mesh", "solver", "output"),
    *("limits", "history", "gauges", "paths", "fatigue"),
)
_TOLD_DEFAULTS = {"kind": "Required", "threads": ""}  # the fields' own defaults would mislead
_WITH_ALL_COMMON_TABLES = "tubular"


def key_pages() -> dict[str, str]:
    """Return the text of each page, by its file name in docs/keys."""
    return {"common.md": _common_page()} | {f"{kind}.md": _page_of(kind) for kind in KINDS}


def _common_page() -> str:
    kind = _WITH_ALL_COMMON_TABLES
    case = resolve(KINDS[kind].parameters)
    introduction = (
        "The page of each kind says which of these tables it takes. "
        "[Case files](../case-files.md) explains how they are written."
    )
    sections = list(_sections(kind, case, [*_COMMON_PLAIN_KEYS, *_COMMON_TABLES]))
    data_file = [
        "## A data file's table",
        "`curve` and `measured` take this table in place of a file's name. See [Data files](../data-files.md).",
        _table(kind, DataFile, ("output", "measured"), list(descriptions(DataFile))),
    ]
    return _joined("# Keys that the kinds share", _NOTE, introduction, *sections, *data_file)


def _page_of(kind: str) -> str:
    case = resolve(KINDS[kind].parameters)
    shared = [key for key in _COMMON_TABLES if key in case.file_keys() and not _adds_keys(case, key)]
    own = [key for key in descriptions(case) if key not in (*shared, *_COMMON_PLAIN_KEYS)]
    is_of_use = {"catalogue": False, "limits": KINDS[kind].limits, "history": KINDS[kind].history_keys}
    listed = ", ".join(f"`{key}`" for key in shared if is_of_use.get(key, True))
    introduction = (
        f"[This kind's page](../{KINDS[kind].page or kind}.md) has an example, its results and its limits. "
        f"It also takes `name` and these of [the shared tables](common.md): {listed}."
    )
    return _joined(f'# Keys of `kind = "{kind}"`', _NOTE, introduction, *_sections(kind, case, own))


def _adds_keys(case: type[Params], key: str) -> bool:
    """Say whether a kind's version of a shared table has keys that the common page lacks."""
    common = resolve(KINDS[_WITH_ALL_COMMON_TABLES].parameters)
    own, usual = (_table_in(table.file_keys()[key])[0] for table in (case, common))
    return bool(own and usual and own.file_keys().keys() - usual.file_keys().keys())


def _sections(kind: str, case: type[Params], keys: list[str]) -> Iterator[str]:
    """Yield the plain keys as one table, and then a section for each table of the case."""
    fields, described = case.file_keys(), descriptions(case)
    tables = {key: _table_in(fields[key]) for key in keys if key in fields}
    if plain := [key for key in keys if tables.get(key, (None,))[0] is None]:
        yield _table(kind, case, (), plain)
    first_headings: dict[type[Params], str] = {}
    for key, (table, names) in tables.items():
        if table is None or table in _WRITTEN_BY_THE_LOADER:
            continue
        heading = f"`[{'.'.join((key, *names))}]`"
        yield f"## {heading}"
        if table in first_headings:
            yield f"{described[key]} It has the keys of {first_headings[table]}."
        else:
            first_headings[table] = heading
            yield described[key]
            yield _table(kind, table, (key, *names), list(descriptions(table)))


def _table_in(field: FieldInfo) -> tuple[type[Params] | None, KeyPath]:
    """Return the class of a key that holds a table or tables, and a "NAME" for each level that the user names."""
    annotation: Any = field.annotation
    names: KeyPath = ()
    while annotation is not None and not table_class(annotation):
        annotation, names = child(annotation, "NAME"), (*names, "NAME")
    return table_class(annotation) if annotation else None, names


def _table(kind: str, table: type[Params], path: KeyPath, keys: list[str]) -> str:
    return "\n".join([_HEAD, *_rows(kind, table, path, keys, prefix=())])


def _rows(kind: str, table: type[Params], path: KeyPath, keys: list[str], prefix: KeyPath) -> Iterator[str]:
    fields, described = table.file_keys(), descriptions(table)
    first_keys: dict[type[Params], str] = {}
    for key in keys:
        inner, names = _table_in(fields[key]) if key in fields else (None, ())
        if inner in _WRITTEN_BY_THE_LOADER:
            continue
        dotted, meaning = ".".join((*prefix, key)), described[key]
        if inner in first_keys:
            meaning += f" It has the keys of `{first_keys[inner]}`."
        cells = f"`{dotted}`", unit_in(kind, (*path, key)) or "", _default(table, key), meaning
        yield f"| {' | '.join(cells)} |"
        if inner and inner not in first_keys:
            first_keys[inner] = dotted
            below = (key, *names)
            yield from _rows(kind, inner, (*path, *below), list(descriptions(inner)), (*prefix, *below))


def _default(table: type[Params], key: str) -> str:
    """A default that depends on other keys is told in the description, and so is blank here."""
    field = table.file_keys().get(key)
    if field is None:
        return ""
    if key in _TOLD_DEFAULTS:
        return _TOLD_DEFAULTS[key]
    if field.is_required():
        givers = [name for name in name_keys(table) if key in NAMED_NUMBERS[name]]
        return f"From `{givers[0]}`" if givers else "Required"
    value = field.default
    if isinstance(value, float):
        return f"{value:g}"
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    return f"`{json.dumps(value)}`" if isinstance(value, bool) or (value and isinstance(value, str | tuple)) else ""


def _joined(*paragraphs: str) -> str:
    return "\n\n".join(paragraphs) + "\n"

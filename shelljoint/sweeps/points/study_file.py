"""Reads a study from its file, its bundled name or a sweep's arguments."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from shelljoint.casefiles.bundled import bundled_cases, bundled_studies
from shelljoint.casefiles.keys import join_key
from shelljoint.casefiles.loading import CaseSource
from shelljoint.casefiles.messages import shown
from shelljoint.casefiles.nesting import refuse_deep_tables
from shelljoint.casefiles.toml_text import read_toml
from shelljoint.model.errors import InputError
from shelljoint.model.params import nearest, suggestion
from shelljoint.sweeps.points.conditions import read_conditions
from shelljoint.sweeps.points.formulas import names_in
from shelljoint.sweeps.points.parameters import add_axes, declare
from shelljoint.sweeps.points.point_columns import LABELS
from shelljoint.sweeps.points.point_table import read_points
from shelljoint.sweeps.points.presentation import read_columns, read_plots
from shelljoint.sweeps.points.study import CASE_KEY, Points, Study, Vary
from shelljoint.sweeps.points.values import as_override

STUDY_FORMAT = 1

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
# Each key of a study file, the types that it may have, and those in words.
_KEYS: dict[str, tuple[type | tuple[type, ...], str]] = {
    "format": (int, str(STUDY_FORMAT)),
    "name": (str, "text in quotes"),
    "case": ((str, Mapping), "a bundled name or a file name in quotes, or a [case] table"),
    "against": (str, "a varied key or a column, in quotes"),
    "solve": (bool, "true or false"),
    "add": (bool, "true or false"),
    "label": (str, 'text in quotes, as in "β = {beta:.2f}"'),
    "conditions": ((str, list, tuple, Mapping), 'a list of texts, as in ["beta * gamma < 15"]'),
    "parameters": (Mapping, "a [parameters] table"),
    "sample": ((list, tuple, Mapping), "a [sample] table"),
    "columns": (Mapping, "a [columns] table"),
    "plots": ((list, tuple, Mapping), "[[plots]] tables"),
    "set": (Mapping, "a [set] table"),
    "vary": (Mapping, "a [vary] table"),
    "together": ((list, Mapping), "a [[together]] table"),
    "points": ((str, list, Mapping), "[points.NAME] tables, or the name of a CSV file"),
}


def gather_study(
    source: CaseSource | None,
    vary: Vary | None = None,
    points: Points | None = None,
    overrides: Mapping[str, object] | None = None,
    quality: str | None = None,
    more: Mapping[str, Any] | None = None,
) -> Study:
    """Return the study that a case, a study or a table of points makes together with the other arguments.

    `more` has further tables of a study file: parameters, sample, conditions, columns and label.

    Raises:
        InputError: they are wrong, or vary nothing.
    """
    refuse_deep_tables(source)
    refuse_deep_tables(overrides)
    refuse_deep_tables(more)
    more, settings = dict(more or {}), dict(overrides or {})
    if problems := list(_problems(more)):
        raise InputError("\n".join(problems))
    study = _open(source, more, settings)
    if points is not None:
        _add_points(study, points, settings)
    if vary is not None:
        study.add_grid(vary)
    if quality is not None and settings.setdefault("mesh.quality", quality) != quality:
        raise InputError(f"mesh.quality: it is given twice, as {shown(settings['mesh.quality'])} and {shown(quality)}")
    study.add_settings(settings)
    if not study.axes:
        raise InputError("nothing is varied; give --vary KEY=A,B,C, --points TABLE.csv or a study file")
    return study


def _open(source: CaseSource | None, more: Mapping[str, Any], settings: Mapping[str, object]) -> Study:
    if isinstance(source, Mapping) and _is_study(source):
        return _from_tables(source, more, settings, Study())
    if not isinstance(source, str | os.PathLike):
        return _from_tables({}, more, settings, Study(case=source))
    name = os.fspath(source)
    path = Path(name) if os.path.exists(name) and not os.path.isdir(name) else bundled_studies().get(name)
    if path is None:
        near = nearest(name, [*bundled_cases(), *bundled_studies()])
        if near in bundled_studies() and not os.path.exists(name):
            raise InputError(f'{name}: there is no such file or bundled study; did you mean "{near}"?')
        return _from_tables({}, more, settings, Study(case=source))
    if path.suffix.casefold() in _TABLE_SUFFIXES:
        study = _from_tables({}, more, settings, Study(path.stem))
        _add_points(study, path, settings)
        if CASE_KEY not in study.keys:
            raise InputError(f"{name} has no column named case; add one, or use: shelljoint sweep CASE --points {name}")
        return study
    tables = read_toml(path)
    if not _is_study(tables):
        return _from_tables({}, more, settings, Study(case=source))
    try:
        return _from_tables(tables, more, settings, Study(path.stem, folders=[path.absolute().parent]))
    except InputError as error:
        raise InputError(f"{name}: " + str(error).replace("\n", f"\n{name}: ")) from None


def _is_study(tables: Mapping[str, Any]) -> bool:
    return "kind" not in tables and not {"case", "vary", "together", "points", "parameters"}.isdisjoint(tables)


def _from_tables(
    tables: Mapping[str, Any], more: Mapping[str, Any], settings: Mapping[str, object], study: Study
) -> Study:
    """`settings` are not applied here, but their expressions may name the columns of a table of points."""
    if tables.get("format", STUDY_FORMAT) != STUDY_FORMAT:
        raise InputError(f"format: this release reads studies of format {STUDY_FORMAT}, not {shown(tables['format'])}")
    if problems := list(_problems(tables)):
        raise InputError("\n".join(problems))
    conditions = [*read_conditions(tables.get("conditions", ())), *read_conditions(more.get("conditions", ()))]
    tables = _with_more(tables, more)
    study.name = tables.get("name", study.name)
    study.case = tables.get("case", study.case)
    study.against = tables.get("against")
    study.solve = tables.get("solve", False)
    study.add = tables.get("add", False)
    study.conditions = conditions
    study.label = tables.get("label", "")
    study.columns = read_columns(tables.get("columns", {}))
    study.plots = read_plots(tables.get("plots", ()))
    study.settings = {key: as_override(key, value) for key, value in _dotted(tables.get("set", {})).items()}
    declare(study, tables.get("parameters", {}))
    for key, value in tables.items():  # the axes keep the file's order
        if key == "parameters" or (key == "sample" and "parameters" not in tables):
            add_axes(study, tables.get("parameters", {}), tables.get("sample"))
        elif key == "vary":
            study.add_grid(_dotted(value))
        elif key == "together":
            for group in _groups(value):
                study.add_together(_dotted(group))
        elif key == "points":
            _add_points(study, study.locate(value) if isinstance(value, str) else value, settings)
    return study


def _with_more(tables: Mapping[str, Any], more: Mapping[str, Any]) -> dict[str, Any]:
    """Return the tables with the arguments' keys in place of their own, such as another seed for the sample."""
    merged = dict(tables)
    for key, value in more.items():
        own = tables.get(key)
        if key == "sample" and isinstance(own, list | tuple) and isinstance(value, Mapping):
            # The new sample replaces the file's several, and takes the method and count of the first.
            first = next((table for table in own if isinstance(table, Mapping)), {})
            own = {name: first[name] for name in ("method", "count") if name in first}
            own["name"] = f"seed {value.get('seed', 1)}"
        merged[key] = {**own, **value} if isinstance(own, Mapping) and isinstance(value, Mapping) else value
    return merged


def _problems(tables: Mapping[str, Any]) -> Iterator[str]:
    for key, value in tables.items():
        if key not in _KEYS:
            advice = suggestion(key, _KEYS) if nearest(key, _KEYS) else "a case's keys belong under [set] or [vary]"
            yield f"{key}: unknown key; {advice}"
        elif not isinstance(value, _KEYS[key][0]) or (
            key == "together" and not all(isinstance(group, Mapping) for group in _groups(value))
        ):
            yield f"{key}: must be {_KEYS[key][1]}, not {shown(value)}"


def _groups(together: Any) -> list[Any]:
    return together if isinstance(together, list) else [together]


def _add_points(study: Study, points: Points, settings: Mapping[str, object]) -> None:
    if isinstance(points, str | os.PathLike):
        study.folders.append(Path(points).absolute().parent)
        names = {*study.declared, *study.mentioned, *names_in(settings.items())}
        study.add_points(read_points(points, study.notices, {name for name in names if "." not in name}))
    else:
        pairs = points.items() if isinstance(points, Mapping) else ((None, keys) for keys in points)
        study.add_points((name, _dotted(keys) if isinstance(keys, Mapping) else keys) for name, keys in pairs)
    study.declared += [name for name in LABELS if any(name in choice.keys for choice in study.axes[-1])]


def _dotted(table: Mapping[str, Any], above: tuple[str, ...] = ()) -> dict[str, Any]:
    """Return nested tables by dotted key. A key that is dotted already keeps its value whole."""
    if not above:
        refuse_deep_tables(table)
    flat: dict[str, Any] = {}
    for key, value in table.items():
        whole = not above and ("." in key or key == CASE_KEY)
        if isinstance(value, Mapping) and value and not whole:
            found = _dotted(value, (*above, key))
        else:
            found = {key if whole else join_key((*above, key)): value}
        if twice := flat.keys() & found.keys():
            raise InputError(f"{min(twice)}: it is given twice")
        flat |= found
    return flat

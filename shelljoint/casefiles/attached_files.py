"""Replacing the data files that a case names by their points, so that a loaded case needs no other file."""

import os
import unicodedata
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from shelljoint.casefiles.keys import KeyPath
from shelljoint.casefiles.messages import Problem, explain
from shelljoint.casefiles.overrides import FILE_KEYS
from shelljoint.datafiles.columns import DataFile
from shelljoint.datafiles.curves import coupon_curve, measured_curve
from shelljoint.datafiles.shape_files import measured_shape
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import TRUSS, truss
from shelljoint.model.materials import STEEL_MODULUS, slope_problem


def embed_files(
    data: dict[str, Any], base_dir: Path, axes: tuple[str, str], overridden: Collection[KeyPath]
) -> list[Problem]:
    """Turn `materials.*.curve` into `points` and each `measured` into `measured_points`; return what failed.

    The files of a truss are too large to embed, so their names are only replaced by absolute paths.
    """
    problems = list(_locate_exports(data, base_dir, overridden))
    for path, table in _file_keys(data):
        key = path[-1]
        value = table.pop(key)
        try:
            if table.get(FILE_KEYS[key]) is not None:
                raise InputError(f"give {key} or {FILE_KEYS[key]}, not both")
            source = _data_file(value)
            # A file named on the command line may also be relative to the current folder.
            typed = any((*path, "file")[: len(change)] == change for change in overridden)
            file = _locate(source.file, [base_dir, Path.cwd()] if typed else [base_dir])
            if path[0] == "imperfection":
                table["measured_points"], table["measured_origin"] = measured_shape(file, source)
            elif key == "measured":
                table["measured_points"], table["measured_origin"] = measured_curve(file, source, axes)
            else:
                _embed_coupon(table, file, source)
        except InputError as error:
            problems.append((path, str(error)))
    return problems


def named_files(data: dict[str, Any]) -> list[str]:
    """Return the names of the data files that a case's tables refer to."""
    exports = [name for names in _exports(data).values() for name in names]
    return exports + [_data_file(table[path[-1]]).file for path, table in _file_keys(data)]


def _exports(data: dict[str, Any]) -> dict[str, list[str]]:
    """Return the files of a truss, by their keys. A value of another type is left for validation to refuse."""
    if data.get("kind") != TRUSS:
        return {}
    exports = {}
    for key in truss.FILE_KEYS:
        value: Any = data.get(key)
        names = value if key == "model" and isinstance(value, list | tuple) else [value]
        if all(isinstance(name, str | os.PathLike) for name in names):
            exports[key] = [os.fspath(name) for name in names]
    return exports


def _locate_exports(data: dict[str, Any], base_dir: Path, overridden: Collection[KeyPath]) -> Iterator[Problem]:
    for key, names in _exports(data).items():
        try:
            folders = [base_dir, Path.cwd()] if (key,) in overridden else [base_dir]
            paths = [os.path.realpath(_locate(name, folders)) for name in names]
            data[key] = paths if key == "model" else paths[0]
        except InputError as error:
            yield (key,), str(error)


def _embed_coupon(material: dict[str, Any], file: Path, source: DataFile) -> None:
    given = material.get("measure") if material.get("measure") in ("engineering", "true") else None
    E = material.get("E", STEEL_MODULUS)
    is_modulus = isinstance(E, int | float) and 50_000 <= E <= 500_000
    points, measure, material["origin"] = coupon_curve(file, source, given, E if is_modulus else STEEL_MODULUS)
    # Checked here as well as in Material, so that the message names the file.
    if is_modulus and (cause := slope_problem(points, E)):
        raise InputError(f"{file}: {cause}")
    material["points"] = points
    if measure:
        material.setdefault("measure", measure)


def _file_keys(data: dict[str, Any]) -> Iterator[tuple[KeyPath, dict[str, Any]]]:
    materials = data["materials"] if isinstance(data.get("materials"), dict) else {}
    places: dict[KeyPath, Any] = {("materials", name, "curve"): table for name, table in materials.items()}
    places["output", "measured"] = data.get("output")
    if data.get("kind") == "stub":
        places["imperfection", "measured"] = data.get("imperfection")
    for path, table in places.items():
        if isinstance(table, dict) and table.get(path[-1]) is not None:
            yield path, table


def _data_file(value: object) -> DataFile:
    table = {"file": value} if isinstance(value, str | os.PathLike) else value
    if not isinstance(table, dict):
        raise InputError('must be a file name, or a table such as { file = "test.csv", select = "A" }')
    if isinstance(table.get("file"), os.PathLike):
        table = table | {"file": os.fspath(table["file"])}
    try:
        return DataFile.model_validate(table)
    except ValidationError as error:
        raise InputError("; ".join(explain(DataFile, table, error.errors()))) from None


def _locate(name: str, folders: list[Path]) -> Path:
    # A case written on Windows or macOS spells its separators or accents in its own way.
    spellings = (name, *(unicodedata.normalize(form, name.replace("\\", "/")) for form in ("NFC", "NFD")))
    for spelling in spellings if "\0" not in name else ():
        paths = [folder / os.path.expanduser(spelling) for folder in folders]
        found = {os.path.realpath(path): path for path in paths if os.path.isfile(path)}
        if len(found) > 1:
            raise InputError(f"{name} could be {paths[0]} or {paths[1]}; give the full path")
        if found:
            return found.popitem()[1]
    raise InputError(f"there is no file {name} in {' or '.join(dict.fromkeys(map(str, folders)))}")

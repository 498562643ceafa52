"""Making the [materials] tables of steels that a case names by grade, one for each thickness step in use."""

from dataclasses import dataclass, replace
from typing import Any

from shelljoint.casefiles.keys import KeyPath
from shelljoint.casefiles.name_keys import is_rod, tables_in
from shelljoint.casefiles.naming import Naming, as_name, largest
from shelljoint.catalogue import bolts, steels
from shelljoint.catalogue.entries import Entry, compact
from shelljoint.model.assembly.parts import Member, Part
from shelljoint.model.errors import InputError
from shelljoint.model.kinds.stub import Channel
from shelljoint.model.materials import STEEL_MODULUS, Material
from shelljoint.model.params import Params
from shelljoint.model.sections.tubes import Outline

_HARDENING = 0.01  # Et over E (EN 1993-1-5, C.6)
_CURVE_KEYS = ("curve", "points")
_DEFAULT_NAME = "steel"


@dataclass(frozen=True)
class _Part:
    path: KeyPath  # of the key that names its material
    table: dict[str, Any]
    material: str
    thickness: float
    is_cold_formed: bool  # it gets a rounded curve, unless its steel has Et
    tube: steels.TubeShape | None = None


def thickness_of(table: dict[str, Any]) -> float:
    """Return the thickness that decides a part's strength: that of its thickest wall."""
    return largest(table, (key for key in table if str(key).endswith("thickness")))


def tube_shape(table_class: type[Params], table: dict[str, Any]) -> steels.TubeShape | None:
    """Return the shape of a part that is a hollow section, on which the strength of some grades depends."""
    is_open = table.keys() & {"web", "web_thickness", "breadth"}
    if not issubclass(table_class, Outline | Member) or is_open:
        return None
    return "round" if largest(table, ["diameter"]) else "rectangular"


def spell_out_grades(data: dict[str, Any]) -> None:
    """Turn the short form, `materials.steel = "S355"`, into a table."""
    if isinstance(materials := data.get("materials"), dict):
        materials |= {name: {"grade": value} for name, value in materials.items() if isinstance(value, str)}


def expand_grades(naming: Naming, case: type[Params], data: dict[str, Any]) -> None:
    """Give every material that stands for a grade its numbers."""
    if "materials" not in case.file_keys() or not isinstance(materials := data.get("materials", {}), dict):
        return
    parts = _parts(case, data)
    _define_named(naming, parts, materials)
    for name, table in list(materials.items()):
        users = [part for part in parts if part.material == name]
        try:
            if isinstance(table, dict) and (grade := _take_grade(naming, name, table)):
                del materials[name]
                if users or name == _DEFAULT_NAME:
                    _split_by_step(naming, name, table, grade, users, materials)
        except InputError as error:
            naming.problems.append((("materials", name, "grade"), str(error)))
            materials[name] = table
    if materials or any(part.path[-1] in part.table for part in parts):
        data["materials"] = materials


def _parts(case: type[Params], data: dict[str, Any]) -> list[_Part]:
    tables = list(tables_in(case, data))
    thickest = max(thickness_of(table) for _, _, table in tables)  # on the safe side for a part with no thickness
    is_cold_formed = any(issubclass(table_class, Channel) for _, table_class, _ in tables)
    parts = []
    for path, table_class, table in tables:
        thickness = largest(table, ["diameter"]) if is_rod(table_class) else thickness_of(table) or thickest
        for key, field in table_class.file_keys().items():
            default = data.get(key, _DEFAULT_NAME) if issubclass(table_class, Part) else field.default
            if key.endswith("material") and isinstance(name := table.get(key, default), str):
                tube = tube_shape(table_class, table)
                parts.append(_Part((*path, key), table, name, thickness, is_cold_formed, tube))
    return parts


def _is_grade(name: str) -> bool:
    return bool(steels.grade_named(name) or bolts.bolt_grade_named(name))


def _define_named(naming: Naming, parts: list[_Part], materials: dict[str, Any]) -> None:
    own = {compact(str(name)): name for name, table in materials.items() if _has_strength(table)}
    for part in parts:
        if part.material in materials or (len(part.path) > 2 and part.path[-1] not in part.table):
            continue
        if alike := own.get(compact(part.material)):  # the user's own S355 must not give way to the catalogue's
            naming.problems.append((part.path, f'there is no [materials.{part.material}]; did you mean "{alike}"?'))
        elif _is_grade(part.material):
            materials[part.material] = {}
        elif near := steels.near_grades(part.material):
            naming.problems.append((part.path, f'"{part.material}" is no grade and no [materials] table; {near}'))


def _has_strength(table: object) -> bool:
    return isinstance(table, dict) and any(table.get(key) is not None for key in ("fy", *_CURVE_KEYS))


def _take_grade(naming: Naming, name: str, table: dict[str, Any]) -> str | None:
    """Return the grade that a material states, or that its name implies if it has no strength of its own."""
    path = ("materials", name)
    if (grade := table.pop("grade", None)) is None:
        return name if not _has_strength(table) and _is_grade(str(name)) else None
    if (*path, "grade") in naming.overridden:
        replaced = ["fy", "fu", "origin", *_CURVE_KEYS]
        if any(key in table for key in _CURVE_KEYS):
            replaced.append("measure")
        naming.clear(path, table, replaced)
    if curves := [key for key in _CURVE_KEYS if key in table]:
        if (*path, curves[0]) in naming.overridden and (*path, "grade") not in naming.overridden:
            return None
        raise InputError(f"give grade or {curves[0]}, not both")
    return as_name(grade)


def _split_by_step(
    naming: Naming, name: str, table: dict[str, Any], grade: str, users: list[_Part], materials: dict[str, Any]
) -> None:
    """Write one material for each strength that a grade has at the thicknesses of its parts.

    The thickest parts keep the material's name. Each further material is named after its first part.
    """
    steps: dict[str, tuple[Entry, list[_Part]]] = {}
    thickest_first = sorted(users, key=lambda part: -part.thickness)
    if not thickest_first:  # a material that no part uses gets the strengths of the thinnest step
        thickest_first = [_Part((), {}, name, 0.0, False)]
    for part in thickest_first:
        entry = _entry(grade, part, table)
        strengths = repr((entry.fixed, entry.usual))
        _, parts = steps.setdefault(strengths, (entry, []))
        parts.append(part)
    for place, (entry, parts) in enumerate(steps.values()):
        own_name = f"{name} of {' '.join(parts[0].path[:-1])}" if place else name
        while place and own_name in materials:
            own_name += "'"
        materials[own_name] = dict(table)
        naming.overridden |= {
            ("materials", own_name, key) for key in table if ("materials", name, key) in naming.overridden
        }
        naming.fill(("materials", own_name, "grade"), materials[own_name], entry, Material.file_keys())
        if place:
            for part in parts:
                part.table[part.path[-1]] = own_name


def _entry(grade: str, part: _Part, table: dict[str, Any]) -> Entry:
    if bolts.bolt_grade_named(grade):
        entry = bolts.bolt_grade(grade, part.thickness)
    else:
        entry = steels.steel(grade, part.thickness, part.tube)
    if part.is_cold_formed:
        return entry
    E = largest(table, ["E"]) or entry.usual.get("E", STEEL_MODULUS)
    return replace(entry, usual={**entry.usual, "Et": _HARDENING * E})

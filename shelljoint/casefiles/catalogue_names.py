"""The step of loading that replaces the names of sections, steels and bolts by their numbers."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from shelljoint.casefiles.keys import KeyPath, join_key, split_key
from shelljoint.casefiles.messages import Problem
from shelljoint.casefiles.name_keys import is_rod, name_keys, tables_in
from shelljoint.casefiles.naming import Naming, as_name, is_same, largest
from shelljoint.casefiles.steel_grades import expand_grades, spell_out_grades, thickness_of, tube_shape
from shelljoint.catalogue import bolts, i_sections, sections, steels, thin_walled
from shelljoint.catalogue.entries import Entry
from shelljoint.model.assembly.parts import Member
from shelljoint.model.errors import InputError
from shelljoint.model.fastenings.bolt import Bolt
from shelljoint.model.fastenings.connection_parts import LARGEST_SMALL_BOLT, Bolts
from shelljoint.model.kinds.column_base import BaseColumn
from shelljoint.model.kinds.stub import Channel
from shelljoint.model.params import NamedNumbers, Params
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tubes import Outline

RECORD = "catalogue"

# For each family: its catalogue, and the keys that describe one section and no other.
_SECTIONS: dict[type[Params], tuple[Callable[[str], Entry], tuple[str, ...]]] = {
    Outline: (thin_walled.tube, ("diameter", "width", "depth", "thickness", "radius", "area", "finish")),
    Channel: (thin_walled.channel, ("web", "flange", "lip", "thickness")),
    ISection: (i_sections.i_section, tuple(ISection.model_fields)),
}
_ANY_SIZE = ("breadth", *{key for _, keys in _SECTIONS.values() for key in keys})
_SECTIONS |= {Member: (sections.any_section, _ANY_SIZE), BaseColumn: (sections.tube_or_i_section, _ANY_SIZE)}
_STRENGTH_KEYS = ("fy", "fu", "shear_factor")
_BOLT_KEYS = tuple(key for key in Bolt.model_fields if key not in _STRENGTH_KEYS)
_SIZE_KEYS = (*_BOLT_KEYS, "thread_area", "nut_diameter", "capacity")
# The keys that each sort of name can give.
NAMED_NUMBERS = {"section": _ANY_SIZE, "size": _SIZE_KEYS, "material": _STRENGTH_KEYS, "grade": _STRENGTH_KEYS}
_OWN_GRADES = ("A325", "A490", "other")  # the words of Bolts.grade, which choose a code's rules


def recall_names(data: dict[str, Any]) -> dict[str, NamedNumbers]:
    """Remove the record of catalogue names from a stored case, and return its sections and bolt sizes.

    A steel's strength depends on its thickness, which an override or an edit may have changed. So each grade whose
    numbers were not edited goes back into its table as a name, to be looked up again.
    """
    spell_out_grades(data)
    stored = data.pop(RECORD, None) or {}
    try:
        record = {str(key): NamedNumbers.model_validate(named) for key, named in stored.items()}
    except (ValidationError, AttributeError):
        raise InputError(f"{RECORD}: shelljoint writes this table into a stored case; it can be deleted") from None
    for key, named in list(record.items()):
        *parents, leaf = split_key(key)
        table = _table_at(data, parents)
        if leaf in ("grade", "material"):
            del record[key]
            unedited = {number for number, value in named.numbers.items() if is_same(table.get(number), value)}
            is_fy_edited = "fy" in named.numbers and "fy" not in unedited
            is_that_grade = unedited and not is_fy_edited
            if is_that_grade and table.get(leaf, named.name) in (named.name, "other"):
                table[leaf] = named.name
                for number in unedited:
                    del table[number]
    return record


def expand_names(
    case: type[Params], data: dict[str, Any], overridden: Collection[KeyPath], record: dict[str, NamedNumbers]
) -> list[Problem]:
    """Replace every name in `data` by its numbers, add the record of them, and return what failed."""
    naming = Naming(set(overridden), record)
    if data.pop(RECORD, None) is not None:
        naming.problems.append(((RECORD,), "it only records the names that were used, and cannot be set"))
    spell_out_grades(data)
    for path, table_class, table in tables_in(case, data):
        if path[:1] == ("materials",):  # expand_grades deals with these
            continue
        for key in name_keys(table_class):
            try:
                _EXPANDERS[key](naming, path, table_class, table)
            except InputError as error:
                naming.problems.append(((*path, key), str(error)))
    expand_grades(naming, case, data)
    _take_chords_modulus(case, data, record)
    kept = {}
    for key, named in record.items():
        table = _table_at(data, split_key(key)[:-1])
        if _holds(table, named):
            kept[key] = named
    if kept:
        data[RECORD] = dict(sorted(kept.items()))
    return naming.problems


def _take_chords_modulus(case: type[Params], data: dict[str, Any], record: dict[str, NamedNumbers]) -> None:
    """Give a joint that has one E for all parts the modulus of its chord's grade, if it has one, as ASTM grades do."""
    if "E" in case.file_keys() and (named := record.get("chord.material")):
        table = _table_at(data, ["chord"])
        if E := steels.steel(named.name, thickness_of(table), tube_shape(Outline, table)).usual.get("E"):
            data.setdefault("E", E)


def _table_at(data: Any, path: Collection[str]) -> dict[str, Any]:
    for key in path:
        data = data.get(key) if isinstance(data, dict) else None
    return data if isinstance(data, dict) else {}


def _holds(table: dict[str, Any], named: NamedNumbers) -> bool:
    return bool(named.numbers) and all(is_same(table.get(key), number) for key, number in named.numbers.items())


def _section(naming: Naming, path: KeyPath, table_class: type[Params], table: dict[str, Any]) -> None:
    if (name := table.pop("section", None)) is not None:
        catalogue, keys = next(_SECTIONS[family] for family in table_class.__mro__ if family in _SECTIONS)
        if (*path, "section") in naming.overridden:
            naming.clear(path, table, keys)
        fields = table_class.file_keys()
        if "fy" in fields and not fields["fy"].is_required() and not table.keys() & {"fy", "material"}:
            fields.pop("thickness", None)  # a column on a base plate, of which only the outline is given
        entry = catalogue(as_name(name))
        if table_class is BaseColumn and "web_thickness" not in entry.fixed:
            fields.pop("radius")  # this key is an I section's root radius, not a tube's corner radius
        naming.fill((*path, "section"), table, entry, fields)
        if "finish" in fields and (finish := thin_walled.finish_of(as_name(name))):
            _finish(naming, path, table, finish)


def _finish(naming: Naming, path: KeyPath, table: dict[str, Any], finish: str) -> None:
    """Store a tube's finish rather than its corner radius, so that the radius follows a later change of thickness."""
    if table.setdefault("finish", finish) != finish and (*path, "finish") not in naming.overridden:
        naming.problems.append(((*path, "finish"), f'the section\'s name says "{finish}"; remove one of them'))


def _material(naming: Naming, path: KeyPath, table_class: type[Params], table: dict[str, Any]) -> None:
    if (name := table.pop("material", None)) is not None:
        if (*path, "material") in naming.overridden:
            naming.clear(path, table, ("fy", "fu"))
        entry = steels.steel(as_name(name), thickness_of(table), tube_shape(table_class, table))
        if not is_same(table.get("fy", entry.fixed["fy"]), entry.fixed["fy"]):  # another steel, with another fu
            entry = replace(entry, usual={})
        naming.fill((*path, "material"), table, entry, table_class.file_keys())


def _size(naming: Naming, path: KeyPath, table_class: type[Params], table: dict[str, Any]) -> None:
    key = (*path, "size")
    name = table.pop("size", None)
    is_new = key in naming.overridden
    if (*path, "diameter") in naming.overridden and not is_new:  # the former size's other dimensions no longer apply
        former = naming.record.pop(join_key(key), None)
        naming.clear(path, table, former.numbers if former else ())
        name = None
    if name is None and issubclass(table_class, Bolt) and any(own not in table for own in _BOLT_KEYS):
        name = bolts.size_of_diameter(largest(table, ["diameter"]))
    if name is None:
        return
    entry = bolts.bolt_size(as_name(name))
    if is_new:
        naming.clear(path, table, _SIZE_KEYS)
    if not issubclass(table_class, Bolt):  # these kinds have their own rules for holes and nuts
        is_large = entry.fixed["diameter"] > LARGEST_SMALL_BOLT
        entry = replace(entry, usual={"thread_area": entry.usual["stress_area"]} if is_large else {})
    naming.fill(key, table, entry, table_class.file_keys())


def _grade(naming: Naming, path: KeyPath, table_class: type[Params], table: dict[str, Any]) -> None:
    key, name = (*path, "grade"), table.get("grade")
    keeps_word = issubclass(table_class, Bolts)
    if name is None or (keeps_word and name in _OWN_GRADES and ("fu" in table or name == "other")):
        return
    entry = bolts.bolt_grade(as_name(table.pop("grade")), largest(table, ["diameter"]))
    if is_rod(table_class):
        if "material" in table and key not in naming.overridden and (*path, "material") not in naming.overridden:
            raise InputError("give grade or material, not both")
        if (*path, "material") not in naming.overridden:
            table["material"] = entry.name
        return
    if key in naming.overridden:
        naming.clear(path, table, _STRENGTH_KEYS)
    if keeps_word:
        table["grade"] = entry.name if entry.name in _OWN_GRADES else "other"
    naming.fill(key, table, entry, table_class.file_keys())


_EXPANDERS = {"section": _section, "material": _material, "size": _size, "grade": _grade}

"""Which tables take catalogue names. It follows from their classes, so a new kind has nothing to register."""

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from shelljoint.casefiles.keys import KeyPath, all_keys, annotation_at, table_class
from shelljoint.model.assembly.parts import Member
from shelljoint.model.fastenings.bolt import Bolt
from shelljoint.model.fastenings.connection_parts import Bolts
from shelljoint.model.kinds.stub import Channel
from shelljoint.model.materials import Material
from shelljoint.model.params import Params
from shelljoint.model.sections.i_section import ISection
from shelljoint.model.sections.tubes import Outline


@cache
def name_keys(table: type[Params]) -> tuple[str, ...]:
    """Return the keys by which a table takes names in place of its numbers."""
    keys = table.file_keys()
    if issubclass(table, Material):
        return ("grade",)
    if issubclass(table, Bolt | Bolts) or is_rod(table):
        return "size", "grade"
    has_section = issubclass(table, Outline | ISection | Channel | Member)
    has_own_steel = "fy" in keys and "material" not in keys and any(key.endswith("thickness") for key in keys)
    return ("section",) * has_section + ("material",) * has_own_steel


def is_rod(table: type[Params]) -> bool:
    """Say whether a table is a threaded rod, whose steel is one of the case's materials."""
    return {"diameter", "nut_diameter", "material"} <= table.file_keys().keys()


def all_name_keys(case: type[Params]) -> Iterator[KeyPath]:
    """Yield the path of every such key of a kind of case."""
    for path in all_keys(case):
        for place in (path, (*path, "NAME")):
            if table := table_class(annotation_at(case, place)):
                yield from ((*place, key) for key in name_keys(table))


def tables_in(
    case: type[Params], data: Any, path: KeyPath = ()
) -> Iterator[tuple[KeyPath, type[Params], dict[str, Any]]]:
    """Yield the path, the class and the contents of each table that a case gives, from the top down."""
    if not isinstance(data, dict):
        return
    if table := _class_at(case, path):
        yield path, table, data
    for key, value in list(data.items()):
        if isinstance(value, dict):
            yield from tables_in(case, value, (*path, str(key)))


@lru_cache(maxsize=4096)
def _class_at(case: type[Params], path: KeyPath) -> type[Params] | None:
    return table_class(annotation_at(case, path))

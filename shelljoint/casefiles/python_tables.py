"""Builds one table of a joint from the keys that Python gives it, with the names and units of a case file."""

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from pydantic import ValidationError

from shelljoint.casefiles.catalogue_names import RECORD, expand_names
from shelljoint.casefiles.loading import load
from shelljoint.casefiles.messages import explain
from shelljoint.casefiles.stated_units import convert_units
from shelljoint.model.assembly.actions import Load, Support
from shelljoint.model.assembly.bolted_parts import Bearing, BoltGroup, Concrete, EndPlate, Haunch
from shelljoint.model.assembly.parts import Cap, Doubler, Member, Plate, Stiffener
from shelljoint.model.errors import InputError
from shelljoint.model.options.probes import Gauge, WallPath
from shelljoint.model.params import Params

T = TypeVar("T", bound=Params)

_HOMES: dict[type[Params], tuple[str, ...]] = {
    Member: ("members", ""),
    Plate: ("plates", ""),
    Cap: ("caps", ""),
    Doubler: ("doublers", ""),
    Stiffener: ("stiffeners", ""),
    EndPlate: ("end_plates", ""),
    Haunch: ("haunches", ""),
    BoltGroup: ("bolts", ""),
    Bearing: ("bearings", ""),
    Concrete: ("concrete", ""),
    Support: ("supports", ""),
    Load: ("loads", "", ""),
    Gauge: ("gauges", ""),
    WallPath: ("paths", ""),
}


def table_of(table_class: type[T], keys: Mapping[str, Any]) -> T:
    """Raises InputError, listing everything that is wrong."""
    data = _plain(keys)
    if (home := _HOMES.get(table_class)) is None:
        return cast(T, load({"kind": "joint"} | data))
    problems = [(path[len(home) :], cause) for path, cause in convert_units("joint", data, home)]
    problems += expand_names(table_class, data, (), {})
    data.pop(RECORD, None)
    try:
        table, errors = table_class.model_validate(data), []
        if not problems:
            return table
    except ValidationError as error:
        errors = error.errors(include_url=False)
    raise InputError("\n".join(explain(table_class, data, errors, problems)))


def _plain(value: Any) -> Any:
    if isinstance(value, Params):
        return value.model_dump(exclude_unset=True)
    return {key: _plain(item) for key, item in value.items()} if isinstance(value, Mapping) else value

"""The unit in which each key of a case holds its number."""

import re
from functools import cache
from typing import Any, get_args

from shelljoint.casefiles.keys import KeyPath, annotation_at, join_key, notes
from shelljoint.casefiles.overrides import FILE_KEYS
from shelljoint.datafiles.columns import DataFile
from shelljoint.datafiles.units import quantity_of
from shelljoint.model.kinds import KINDS, resolve

# The unit that a key's name implies. It is used if neither the key's type nor its kind states one.
_BY_NAME = {
    "N": r"force(_\w+)?|tension|compression|shear|pretension|capacity|\w+_(force|preload|axial)",
    "Nmm": r"moment(?!_ratio)(_\w+)?|\w+_moment",
    "mm": r"(\w+_)?(length|width|depth|height|thickness|diameter|radius|distance|displacement)"
    r"|gap|gauge|weld|lip|lean|bow|rows|positions|above|below|imperfection\.modes",
    "mm²": r"(\w+_)?area",
    "mm⁴": r"(\w+_)?inertia",
    "N/mm³": r"contact\.stiffness",
    "N/mm": r"screws\.stiffness|axial|transverse",
    "Nmm/rad": r"rotational",
    "mrad": r"load\.rotation",
    "s": r"time_limit",
}


@cache
def unit_in(kind: str, path: KeyPath) -> str | None:
    """Return the unit of a key of this kind of case, or None if it has none or there is no such key."""
    parameters = resolve(KINDS[kind].parameters)
    in_file = len(path) > 1 and path[-2] in FILE_KEYS
    annotation = annotation_at(DataFile, path[-1:]) if in_file else annotation_at(parameters, path)
    if not holds_numbers(annotation):
        return None
    if path[-2:-1] == ("springs",):  # of a support, by the movement
        return "Nmm/rad" if path[-1].startswith("r") else "N/mm"
    key = join_key(path)
    declared = (note for note in notes(annotation) if isinstance(note, str) and quantity_of(note))
    by_name = (unit for unit, names in _BY_NAME.items() if re.fullmatch(rf"(.*\.)?({names})", key))
    return next(declared, None) or KINDS[kind].key_units.get(key) or next(by_name, None)


@cache
def is_action_in(kind: str, path: KeyPath) -> bool:
    """Say whether a key is a design action: a force or a moment that has a sign, or that is in the table of loads.

    A bolt's preload and capacity and a chord's strength are forces too, but cannot be negative and belong to a part.
    """
    if unit_in(kind, path) not in ("N", "Nmm"):
        return False
    annotation = annotation_at(resolve(KINDS[kind].parameters), path)
    bounds = (bound for note in notes(annotation) for bound in (note, *getattr(note, "metadata", ())))
    least = (getattr(bound, name, None) for bound in bounds for name in ("ge", "gt"))
    return path[0] == "load" or all(value is None or value < 0 for value in least)


def holds_numbers(annotation: Any) -> bool:
    """Say whether a key takes a real number, or a list of them."""
    return annotation is float or any(map(holds_numbers, get_args(annotation)))

"""The steels, tubes and bolts of a short case file, as tables of a general joint."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from shelljoint.catalogue.bolts import nearest_size
from shelljoint.model.fastenings.bolt_rows import BoltRows
from shelljoint.model.fastenings.connection_parts import Bolts, Weld
from shelljoint.model.materials import STEEL_MODULUS
from shelljoint.model.materials.tube_steel import usual_fu
from shelljoint.model.options.solvable import SolvableCase
from shelljoint.model.sections.tubes import Walled

Tables = dict[str, Any]

_TANGENT_MODULUS = STEEL_MODULUS / 100
_SAME_SIZE = 0.01  # so that 22.2 mm is 7/8 in


def steel(fy: float, fu: float | None) -> Tables:
    """Return a steel that hardens as a grade of the catalogue does."""
    return {"fy": fy, "fu": fu or usual_fu(fy), "Et": _TANGENT_MODULUS}


def steels_in_use(case: SolvableCase, names: Iterable[str]) -> Tables:
    return {name: case.materials[name].model_dump(exclude_defaults=True) for name in names}


def tube(section: Walled, material: str) -> Tables:
    sizes = section.model_dump(include=set(Walled.model_fields), by_alias=True, exclude_none=True)
    return sizes | {"material": material}


def bolt_rows(bolts: BoltRows) -> Tables:
    """A capacity that is only the default is left out, since a design calculation would take it for a design value."""
    is_usual = bolts.capacity == bolts.model_copy(update={"capacity": None}).strength
    return bolts.model_dump(exclude={"capacity"} if is_usual else None)


def bolt(bolts: Bolts) -> Tables:
    """Return the head, the nut and the hole of the nearest size in the catalogue, in proportion to the diameter."""
    entry = nearest_size(bolts.diameter)
    scale = bolts.diameter / entry.fixed["diameter"]
    scale = 1.0 if math.isclose(scale, 1, rel_tol=_SAME_SIZE) else scale
    sizes = {key: round(scale * size, 2) for key, size in entry.usual.items()}
    sizes["stress_area"] = bolts.thread_area or round(scale**2 * entry.usual["stress_area"], 1)
    return sizes | {"diameter": bolts.diameter, "fy": bolts.yield_stress, "fu": bolts.fu}


def assumed_of_bolts(word: str, bolts: Bolts) -> Iterator[str]:
    sizes = bolt(bolts)
    yield (
        f"The {word} have a stress area of {sizes['stress_area']:g} mm² and holes of {sizes['hole_diameter']:g} mm"
        + ("." if bolts.fy else f", and are taken to yield at {sizes['fy']:g} MPa.")
    )


def assumed_of_steels(steels: Iterable[tuple[float, float | None]]) -> Iterator[str]:
    yield f"In a virtual test the steels harden with a tangent modulus of {_TANGENT_MODULUS:g} MPa, up to fu."
    if missing := {fy: f"{usual_fu(fy):g} MPa where fy is {fy:g}" for fy, fu in steels if not fu}:
        yield f"Where the case gives no fu, it is taken as {', and '.join(missing.values())}."


def assumed_of_weld(weld: Weld | None) -> Iterator[str]:
    if weld:
        yield "The weld metal is taken to match the parent metal, so the model does not use weld.fw."

"""A gusset on or through a chord, with braces that are slotted on to it, or on to tongues that are bolted to it."""

import cmath
import math
from collections.abc import Iterator

import shapely

from shelljoint.model.kinds.gusset import CLEARANCE, Gusset, SlottedBrace
from shelljoint.model.kinds.gusset_shape import SIDES, brace_start, plate_middle
from shelljoint.pipeline.templates import fasteners
from shelljoint.pipeline.templates.fasteners import Tables

_MARGIN = 5.0  # mm of plate beyond a weld's toe


def _heading(name: str, brace: SlottedBrace) -> complex:
    return complex(SIDES[name] * brace.cos, brace.sin)


def _half_width(case: Gusset, brace: SlottedBrace) -> float:
    return brace.h / 2 + case.weld.size + _MARGIN


def _steels(case: Gusset) -> Tables:
    return {"chord": case.chord, "plate": case.plate, **case.braces}


def tables(case: Gusset) -> Tables:
    welded = {"thickness": case.plate.thickness, "material": "plate"}
    gusset = welded | {
        "outline": _outline(case),
        "on": "chord",
        "through": case.type == "through",
        "weld": case.weld.size,
    }
    members = {"chord": fasteners.tube(case.chord, "chord") | {"through": True}}
    plates = {"gusset": gusset}
    bolts = {}
    for name, brace in case.braces.items():
        angle = round(math.degrees(cmath.phase(_heading(name, brace))), 9)
        members[name] = fasteners.tube(brace, name) | {"angle": angle, "on": "gusset", "weld": case.weld.size}
        members[name] |= {"slot": case.weld.brace_length, "guided": _loads(case)[name]["N"] < 0}
        if case.bolts:
            members[name] |= {"on": f"{name} tongue", "offset": [0, 0, case.plate.thickness]}
            plates[f"{name} tongue"] = welded | _tongue(case, name)
            bolts[f"the lap of {name}"] = _bolts(case, name)
    steels = {name: fasteners.steel(part.fy, part.fu) for name, part in _steels(case).items()}
    return {"materials": steels, "members": members, "plates": plates, "bolts": bolts, "loads": {"given": _loads(case)}}


def _outline(case: Gusset) -> list[list[float]]:
    """The plate's edge is square to each brace where the lap ends, so that all four fillets have their full length."""
    middle, half, face = plate_middle(case), case.plate.length / 2, case.chord.h / 2
    rim = case.weld.size + CLEARANCE
    if case.type == "through":
        bottom = -face - rim
    elif case.chord.circular:
        bottom = 0.0
    else:
        bottom = face - case.chord.thickness
    corners = [complex(middle + side * half, y) for side in (-1, 1) for y in (bottom, face + rim)]
    for name, brace in case.braces.items():
        start, width = brace_start(case, brace), _half_width(case, brace)
        corners += [_heading(name, brace) * complex(start + case.lap, side * width) for side in (-1, 1)]
    hull = shapely.MultiPoint([(corner.real, corner.imag) for corner in corners]).convex_hull
    outline: list[list[float]] = shapely.get_coordinates(hull)[:-1].round(3).tolist()
    return outline


def _tongue(case: Gusset, name: str) -> Tables:
    brace = case.braces[name]
    heading, start, width = _heading(name, brace), brace_start(case, brace), _half_width(case, brace)
    end = start + case.lap + CLEARANCE + case.weld.size + case.weld.brace_length
    outline = [[start, -width], [end, -width], [end, width], [start, width]]
    return {
        "outline": outline,
        "origin": [0, 0, case.plate.thickness],
        "normal": [0, 0, 1],
        "along": [heading.real, heading.imag, 0],
    }


def _bolts(case: Gusset, name: str) -> Tables:
    bolts = case.bolts
    assert bolts
    first = brace_start(case, case.braces[name]) + bolts.end_distance
    at = [[first + number * bolts.pitch, 0] for number in range(bolts.count)]
    return fasteners.bolt(bolts) | {"through": [f"{name} tongue", "gusset"], "at": at}


def _loads(case: Gusset) -> Tables:
    """The chord keeps the larger of its two forces, on the side where the braces' forces need it."""
    sign = 1 if case.positive_force == "tension" else -1
    forces = {name: sign * brace.force for name, brace in case.braces.items()}
    pull = sum((force * _heading(name, case.braces[name]) for name, force in forces.items()), 0j)
    smaller, larger = sorted((sign * case.chord.force_left, sign * case.chord.force_right), key=abs)
    is_larger_at_the_end = abs(larger + pull.real - smaller) <= abs(smaller + pull.real - larger)
    at_the_end = {"N": larger if is_larger_at_the_end else larger - pull.real, "Vy": -pull.imag / 2}
    return {name: {"N": force} for name, force in forces.items()} | {"chord.end": at_the_end}


def assumptions(case: Gusset) -> Iterator[str]:
    yield "The plate's edge is square to each brace where their lap ends. The braces' ends are open."
    yield (
        "The chord carries the larger of its two given forces on one side. Its force on the other side follows from "
        "equilibrium with the braces."
    )
    if any(_loads(case)[name]["N"] < 0 for name in case.braces):
        yield "A brace in compression can sway out of the truss's plane, but its far end cannot rotate out of it."
    if case.bolts:
        yield (
            "Each brace is slotted on to a tongue like the gusset, which laps the gusset on one side. The brace's "
            "force is therefore eccentric."
        )
        yield from fasteners.assumed_of_bolts("bolts", case.bolts)
    yield from fasteners.assumed_of_steels((part.fy, part.fu) for part in _steels(case).values())
    yield from fasteners.assumed_of_weld(case.weld)

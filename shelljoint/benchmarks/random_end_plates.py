"""Seeded random end-plate joints as general joints: eaves, splices, apexes and two beams on a column."""

import math
import random

from shelljoint.benchmarks.random_cases import Tables
from shelljoint.catalogue.i_sections import i_section
from shelljoint.model.sections.i_section import ISection

_BEAMS = ("IPE 160", "IPE 200", "IPE 240", "HEA 160")
_COLUMNS = ("HEA 180", "HEB 160", "HEB 200", "IPE 330")


def joint(draw: random.Random, number: int) -> Tables:
    """The number deals out the layout."""
    layout = (_splice, _eaves, _splice, _two_beams)[number % 4]
    return {"kind": "joint", "material": draw.choice(("S275", "S355")), **layout(draw)}


def _beam(draw: random.Random, host: str, haunch: float = 0.0) -> tuple[Tables, Tables, Tables, float]:
    """Return a beam, its flush or extended plate, its bolts, and a moment that is near its resistance."""
    name, d, leg = draw.choice(_BEAMS), draw.choice((12, 16, 20)), draw.choice((5, 6, 8))
    section = ISection(**i_section(name).fixed, **i_section(name).usual)
    inner, outer = section.web_depth / 2 - leg - 1.6 * d, section.depth / 2 + leg + 1.6 * d
    is_extended = draw.random() < 0.6
    plate = {"thickness": draw.choice((10, 12, 16, 20)), "width": max(section.width + 20, 80 + 3 * d), "overhang": 15}
    plate |= {"above": leg + 3.2 * d} if is_extended else {}
    rows = [*[outer] * is_extended, inner, -inner - haunch]
    bolts = {"size": f"M{d}", "grade": draw.choice(("8.8", "10.9")), "rows": [round(y) for y in rows], "gauge": 80}
    bolts |= {"pretension": round(0.4 * 800 * math.pi * d**2 / 4)} if draw.random() < 0.25 else {}
    beam = {"section": name, "on": host, "weld": leg} | draw.choice(({}, {"web_weld": 4.5}))
    return beam, plate, bolts, round(0.4 * section.Wpl * 275)


def _forces(draw: random.Random, moment: float) -> Tables:
    return {"N": round(moment / draw.choice((-1000, -4000, 2000))), "Vy": round(moment / 2000), "Mz": moment}


def _splice(draw: random.Random) -> Tables:
    beam, plate, bolts, moment = _beam(draw, "right plate")
    slope = draw.choice((0, 0, 5, 10))
    return {
        "members": {"right": beam | {"angle": -slope}, "left": beam | {"angle": 180 + slope, "on": "left plate"}},
        "end_plates": {"right plate": plate, "left plate": plate | {"against": "right plate"}},
        "bolts": {"rows": bolts | {"through": ["right plate", "left plate"]}},
        "loads": {"given": {"left": _forces(draw, moment)}},
    }


def _eaves(draw: random.Random) -> Tables:
    haunch = draw.choice((0, 120, 160))
    beam, plate, bolts, moment = _beam(draw, "plate", haunch)
    return {
        "members": {
            "column": {"section": draw.choice(_COLUMNS), "angle": -90, "start": -draw.choice((230, 300))},
            "rafter": beam | {"angle": draw.choice((0, 5, 10))},
        },
        "end_plates": {"plate": plate | {"against": "column"}},
        "haunches": {"haunch": {"on": "rafter", "length": 3 * haunch, "depth": haunch, "weld": 6}} if haunch else {},
        "bolts": {"rows": bolts | {"through": ["plate", "column"]}},
        "loads": {"given": {"rafter": _forces(draw, -moment)}},
    }


def _two_beams(draw: random.Random) -> Tables:
    found: Tables = {"members": {"column": {"section": draw.choice(_COLUMNS), "angle": 90, "through": True}}}
    found |= {"end_plates": {}, "bolts": {}, "loads": {"given": {"column.end": {"N": -draw.choice((0, 200e3))}}}}
    for side, angle, hogging in (("right", 0, -1), ("left", 180, 1)):
        beam, plate, bolts, moment = _beam(draw, f"{side} plate")
        found["members"][side] = beam | {"angle": angle}
        found["end_plates"][f"{side} plate"] = plate | {"against": "column"}
        found["bolts"][f"{side} rows"] = bolts | {"through": [f"{side} plate", "column"]}
        found["loads"]["given"][side] = _forces(draw, hogging * moment)
    return found

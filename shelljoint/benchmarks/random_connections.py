"""Seeded random flanges, column bases and gussets, for the census."""

import math
import random

from shelljoint.benchmarks.random_cases import Tables

_DIAMETERS = (114.3, 139.7, 168.3, 219.1, 273.0, 323.9)
_RECTANGLES = ((100, 100), (100, 150), (150, 150), (120, 200), (200, 200), (150, 250))
_BOLT_STRENGTHS = (500, 800, 1000)


def _tube(draw: random.Random, *, is_circular: bool) -> tuple[Tables, float, float]:
    """Return its table, its depth and its area, roughly."""
    t, fy = draw.choice((5, 6.3, 8, 10)), draw.choice((275, 355, 420))
    if is_circular:
        d = draw.choice(_DIAMETERS)
        return {"diameter": d, "thickness": t, "fy": fy}, d, math.pi * (d - t) * t
    b, h = draw.choice(_RECTANGLES)
    return {"width": b, "depth": h, "thickness": t, "fy": fy}, h, 2 * (b + h - 2 * t) * t


def flange(draw: random.Random, number: int) -> Tables:
    """Round or rectangular, under a force, a moment or both. The number deals out ribs and pretension."""
    tube, depth, area = _tube(draw, is_circular=number % 3 != 2)
    d, leg, fu = draw.choice((16, 20, 24)), round(1.2 * tube["thickness"]), draw.choice(_BOLT_STRENGTHS[1:])
    bolts: Tables = {"diameter": d, "fu": fu, "e1": leg + round(d * draw.uniform(1.2, 1.9))}
    if "diameter" in tube:
        bolts["count"] = draw.choice((4, 6, 8, 10, 12))
    else:
        sides = draw.choice((2, 4))
        bolts |= {"sides": sides, "count": 2 * sides, "pitch": round(0.6 * tube["width"])}
    if number % 4 == 1:
        bolts["pretension"] = round(0.5 * 0.78 * math.pi * d**2 / 4 * fu)
    force = 0.3 * area * tube["fy"]
    loads = ({"tension": force}, {"moment": force * depth / 4}, {"tension": -force / 3, "moment": force * depth / 4})
    tables = {
        "tube": tube,
        "plate": {"thickness": draw.choice((10, 12, 16, 20, 25, 30)), "fy": draw.choice((275, 355))},
        "bolts": bolts,
        "weld": {"leg": leg},
        "load": {key: round(value) for key, value in draw.choice(loads).items()},
    }
    if number % 10 == 3 and "diameter" in tube:
        bolts["count"] = min(bolts["count"], 6)  # each rib adds much to the time
        tables["ribs"] = {"count": bolts["count"], "thickness": 8, "height": round(0.6 * depth), "weld": 5}
    return tables


def _i_section_like(tube: Tables) -> Tables:
    walls = {"web_thickness": tube["thickness"], "flange_thickness": 1.5 * tube["thickness"], "radius": 12}
    return {key: tube[key] for key in ("width", "depth", "fy")} | walls


def column_base(draw: random.Random, number: int) -> Tables:
    """Under compression or uplift, with any moment, and a shear that the anchors, a key or friction takes."""
    column, depth, area = _tube(draw, is_circular=number % 2 == 0)
    if number % 4 == 3:
        column = _i_section_like(column)
    beyond, squash = draw.choice((80, 100, 130)), area * column["fy"]
    length, width = depth + 2 * beyond, column.get("width", depth) + 2 * draw.choice((40, 80, 100))
    load = {"compression": squash * draw.choice((0.4, 0.15, 0.05, -0.1)), "moment": 0.0, "shear": 0.02 * squash}
    load["moment"] = draw.choice((0, 0.03, 0.08)) * squash * depth
    anchors = {"count": draw.choice((2, 2, 3)), "diameter": draw.choice((16, 20, 24)), "offset": length / 2 - 35}
    return {
        "column": column,
        "plate": {"length": length, "width": width, "thickness": draw.choice((15, 20, 30, 40)), "fy": 275},
        "concrete": {"fck": draw.choice((20, 30, 40)), "area": round(length * width * draw.uniform(1.1, 4))},
        "anchors": anchors | {"fu": draw.choice(_BOLT_STRENGTHS[:2])},
        "weld": {"leg": round(1.2 * (column.get("thickness") or column["web_thickness"]))},
        "load": {key: round(value) for key, value in load.items()},
        "shear_by": draw.choice(("anchors", "key", "friction")),
    }


def gusset(draw: random.Random, number: int) -> Tables:
    """One to three braces. The number deals out the chord's shape, and whether they are bolted."""
    chord, _, _ = _tube(draw, is_circular=number % 3 != 1)
    d, count = draw.choice((60.3, 76.1, 88.9)), draw.choice((1, 2, 2, 3))
    force, tube = draw.choice((-1, 1)) * 1000 * d, {"diameter": d, "thickness": 4, "fy": 355}
    braces = {
        "brace1": {"angle": draw.choice((35, 45, 55)), "force": force},
        "brace2": {"angle": draw.choice((35, 45, 55)), "force": -force},
        "brace3": {"angle": 90, "force": force / 4, "clearance": 2 * d},
    }
    tables = {
        "type": draw.choice(("top", "through")),
        "chord": chord | {"force_left": 0, "force_right": draw.choice((-1, 1)) * 2 * force},
        **{name: tube | brace for name, brace in list(braces.items())[:count]},
        "plate": {"thickness": draw.choice((8, 10, 12)), "length": draw.choice((350, 450, 550)), "fy": 355},
        "weld": {"leg": 5, "brace_length": round(1.3 * d)},
    }
    if number % 4 == 3:
        tables["bolts"] = {"count": draw.choice((2, 3)), "diameter": 20, "fu": 800, "pitch": 60, "end_distance": 40}
    return tables

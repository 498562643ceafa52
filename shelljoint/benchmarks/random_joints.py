"""Seeded random hollow-section joints of catalogue sizes, in a test rig and under a frame's forces."""

import math
import random

from shelljoint.benchmarks.random_cases import Tables, random_steel
from shelljoint.model.planar.description import Slant
from shelljoint.model.sections.tube_properties import HollowSection

# Sizes and walls of EN 10210-2, in mm.
_DIAMETERS = (33.7, 42.4, 48.3, 60.3, 76.1, 88.9, 101.6, 114.3, 139.7, 168.3, 193.7, 219.1, 244.5, 273, 323.9, 406.4)
_SIDES = (40, 50, 60, 70, 80, 90, 100, 120, 140, 150, 160, 180, 200, 250, 300)
_WALLS = (2.6, 3.2, 4, 5, 6.3, 8, 10, 12.5, 16)
ANGLES = (30, 35, 40, 45, 45, 50, 60, 75, 90)
GRADES = (235, 275, 355, 355, 460)
_ACTIONS = ("compression", "tension", "moment", "out-of-plane-moment")


def random_tube(draw: random.Random, smallest: float, largest: float, is_round: bool) -> Tables:
    sizes = [size for size in (_DIAMETERS if is_round else _SIDES) if smallest <= size <= largest]
    b = draw.choice(sizes)
    if is_round:
        return {"diameter": b, "thickness": draw.choice([t for t in _WALLS if 10 <= b / t <= 50])}
    h = draw.choice([b, draw.choice([side for side in _SIDES if 0.6 * b <= side <= 1.7 * b])])
    walls = [t for t in _WALLS if min(b, h) / t >= 9 and max(b, h) / t <= 40]
    return {"width": b, "depth": h, "thickness": draw.choice(walls)}


def section_of(tube: Tables) -> HollowSection:
    b = tube.get("diameter") or tube["width"]
    return HollowSection(b, tube.get("depth") or b, tube["thickness"], "diameter" in tube)


def _tubes(draw: random.Random, count: int, *, only_round_gaps: bool = False) -> Tables:
    """Return a chord and its braces, with a gap or an overlap between two."""
    has_round_chord = only_round_gaps or draw.random() < 0.4
    has_round_braces = has_round_chord or draw.random() < 0.3
    tables: Tables = {"chord": random_tube(draw, 88.9, 406.4, has_round_chord)}
    b0, is_welded = section_of(tables["chord"]).b, draw.random() < 0.5
    for name in ("brace1", "brace2")[:count]:
        brace = random_tube(draw, 0.25 * b0, b0, has_round_braces)
        angle = 90 if name == "brace1" and draw.random() < 0.35 else draw.choice(ANGLES)
        tables[name] = brace | {"angle": angle, "weld": round(1.2 * brace["thickness"] * is_welded, 1)}
    if count == 2 and (only_round_gaps or draw.random() < 0.5):
        least = tables["brace1"]["thickness"] + tables["brace2"]["thickness"]
        tables["gap"] = round(least + draw.random() ** 2 * b0 / 2, 1)
    elif count == 2:
        tables["brace1"], tables["brace2"] = sorted((tables["brace1"], tables["brace2"]), key=lambda b: section_of(b).b)
        footprint = Slant(section_of(tables["brace1"]).h, tables["brace1"]["angle"]).footprint
        tables["gap"] = -round(min(draw.uniform(0.25, 1.1), 1) * footprint, 1)
        tables["hidden_toe"] = draw.choice(("welded", "unwelded"))
    return tables


def _support(draw: random.Random, tube: Tables) -> str | Tables:
    section = section_of(tube)
    d, EA = max(section.b, section.h), 210_000 * section.A
    others: list[str | Tables] = [
        {"type": "fixed", "slides": True},
        {"type": "springs", "axial": round(EA / (10 * d)), "rotational": round(EA * d / 40)},
        {"type": "plate", "width": round(1.6 * d), "thickness": round(d / 6), "bearing": draw.random() < 0.5},
    ]
    return draw.choice(["fixed", "fixed", "fixed", "pinned", "pinned", "pinned", "roller", *others])


def tubular(draw: random.Random, number: int) -> Tables:
    """A joint in a rig, with a preload in two of five. Every third is of circular tubes with a gap, and is pushed."""
    is_plain, count, steel = number % 3 == 0, draw.choice((1, 2)), random_steel(draw, GRADES)
    tables = _tubes(draw, count, only_round_gaps=is_plain)
    tables["materials"] = {"steel": steel}
    chord = section_of(tables["chord"])
    tables["chord"]["length"] = round(chord.h * draw.uniform(8, 25))
    tables["supports"] = {"brace1": draw.choice(("guided", "guided", "pinned", "free"))}
    tables["supports"] |= {end: _support(draw, tables["chord"]) for end in ("chord_left", "chord_right")}
    for name in ("brace1", "brace2")[:count]:
        tables[name]["length"] = round(chord.h * draw.uniform(3, 8))
    if count == 2:
        tables["supports"]["brace2"] = _support(draw, tables["brace2"])
    elif not is_plain and draw.random() < 0.4:
        tables["brace1"]["through"] = True
    load = tables["load"] = {} if is_plain else {"action": draw.choice((*_ACTIONS, *_ACTIONS[:3]))}
    if draw.random() < 0.4:
        load["chord_preload"] = round(draw.choice((-1, -1, 1)) * draw.uniform(0.02, 0.7) * chord.A * steel["fy"])
    if draw.random() < 0.15:
        is_bent = "moment" in load.get("action", "")
        load |= {"rotation": 40} if is_bent else {"displacement": round(chord.b * draw.uniform(0.04, 0.12), 1)}
    if draw.random() < 0.04:
        tables["symmetry"] = "full"
    return tables | ({"mesh": {"elements": "solid"}} if number % 15 == 7 else {})


def _frame_joint(draw: random.Random, count: int, *, is_through: bool = False, act_together: bool = False) -> Tables:
    """Return a joint whose axial forces balance. Its moments do not, as when they are copied without their signs."""
    tables, fy = _tubes(draw, count), draw.choice(GRADES)
    chord, across = section_of(tables["chord"]), draw.choice((-1, 1)) * draw.uniform(2, 8) * fy
    across *= chord.thickness**2
    along, has_moments = 0.0, draw.random() < 0.5
    for name, lean in (("brace1", -1), ("brace2", 1))[:count]:
        section, angle = section_of(tables[name]), math.radians(tables[name]["angle"])
        force = (1 if act_together else -lean) * across / math.sin(angle) * draw.choice((1, 1, draw.uniform(0.5, 1)))
        along += 0 if is_through else lean * force * math.cos(angle)
        tables[name] |= {"fy": fy, "force": round(force)}
        if has_moments:
            tables[name]["moment"] = round(draw.uniform(-0.4, 0.4) * across * section.h)
        if has_moments and draw.random() < 0.25:
            tables[name]["moment_out_of_plane"] = round(draw.uniform(-0.3, 0.3) * across * section.b)
    force, moment = draw.uniform(-0.4, 0.3) * chord.A * fy, draw.uniform(-0.2, 0.2) * chord.W * fy * has_moments
    tables["chord"] |= {"fy": fy, "force_left": round(force), "force_right": round(force - along)}
    tables["chord"] |= dict.fromkeys(("moment_left", "moment_right"), round(moment))
    tables |= draw.choice(({}, {}, {}, {"Et": 0}))
    tables["chord"] |= {} if is_through else _at_a_real_node(draw, chord, across, along)
    return tables


def _at_a_real_node(draw: random.Random, chord: HollowSection, across: float, along: float) -> Tables:
    """Return a purlin, a support's shear or an open end, for three chords in eight."""
    purlin = {
        "load": round(draw.uniform(-0.5, 0.3) * abs(across)),
        "load_length": round(chord.b * draw.uniform(0.4, 1.5)),
    }
    support = {"shear_left": round(draw.uniform(0, 1.2) * abs(across))}
    end = {"end_distance_left": round(max(chord.b, chord.h) * draw.uniform(0.6, 2))}
    end |= {"force_left": 0, "moment_left": 0, "force_right": round(-along)}
    return draw.choice((purlin, support, end, *[{}] * 5))


def k_joint(draw: random.Random, number: int) -> Tables:
    """In every third the braces act together, and in every sixth they differ in shape if the chord allows it."""
    tables = _frame_joint(draw, 2, act_together=number % 3 == 2)
    if number % 6 == 5 and "width" in (brace := tables["brace1"]):
        brace["diameter"] = min(brace.pop("width"), brace.pop("depth"))
    return tables


def t_joint(draw: random.Random, number: int) -> Tables:
    return _frame_joint(draw, 1) | ({"mesh": {"elements": "solid"}} if number % 10 == 7 else {})


def x_joint(draw: random.Random, number: int) -> Tables:
    return _frame_joint(draw, 1, is_through=True)

"""Seeded random cases of the kind that an engineer would bring: catalogue sizes, usual steels, any supports."""

import math
import random
from typing import Any

from shelljoint.casefiles.loading import load
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.kinds.end_plate import Column
from shelljoint.pipeline.preparing import solvable

Tables = dict[str, Any]

OTHER_FAMILIES = {"bolted-joint": "benchmarks.random_end_plates:joint"}  # they are counted like kinds

_PLAIN_FLANGE = 60  # thicknesses: the widest that AISI S100 covers. A wider one can snap between buckled shapes


def random_case(kind: str, seed: int, number: int) -> Tables:
    """Return the tables of a valid draft case. Each number has its own stream, so one case can be drawn alone."""
    draw = random.Random(f"{kind} {seed} {number}")
    tables_of = resolve(OTHER_FAMILIES.get(kind) or KINDS[kind].random_case)
    while True:
        tables = {"kind": kind, "name": f"{kind}-{seed}-{number}", **tables_of(draw, number)}
        try:
            solvable(load(tables))
        except InputError:  # such as a nut that hits a flange
            continue
        return tables | {"mesh": tables.get("mesh", {}) | {"quality": "draft"}}


def random_steel(draw: random.Random, grades: tuple[int, ...]) -> Tables:
    fy = draw.choice(grades)
    return {"fy": fy, **draw.choice([{"Et": 0}, {"Et": 2100}, {"Et": 2100, "fu": round(1.35 * fy)}])}


def stub(draw: random.Random, number: int) -> Tables:
    """One or two channels, two to four webs long, with any ends and imperfections. Every fifth is a long column."""
    web, t = draw.choice((70, 90, 100, 140, 150, 200)), draw.choice((0.8, 1.0, 1.2, 1.5, 2.0, 2.5))
    channel = {"web": web, "flange": round(web * draw.uniform(0.35, 0.55)), "thickness": t}
    channel |= {"lip": draw.choice((0, 1, 1, 1)) * round(web * draw.uniform(0.1, 0.16))}
    if not channel["lip"]:
        channel["thickness"] = t = max(t, math.ceil(10 * channel["flange"] / _PLAIN_FLANGE) / 10)
    channel |= draw.choice(({}, {}, {"radius": 0}, {"radius": 1.5 * t}))
    arrangement = draw.choice(("single", "back-to-back", "flange-to-web"))
    ends: Tables = {"type": draw.choice(("welded", "welded", "platens", "pinned"))}
    if ends["type"] != "pinned" and draw.random() < 0.2:
        ends["tilt"] = [0, 0.1]
    tables = {
        "arrangement": arrangement,
        "composite": arrangement != "single" and draw.random() < 0.25,
        "length": round(web * draw.uniform(2, 4)),
        "channel": channel,
        "screws": {"count": draw.choice((2, 3, 4))},
        "ends": ends,
        "imperfection": {
            "source": draw.choice(("shapes", "shapes", "eigenmodes")),
            "residual_stress": draw.choice((0, 0, 0, 0.3)),
        },
        "materials": {"steel": draw.choice([steel := random_steel(draw, (250, 280, 350, 450)), {"fy": steel["fy"]}])},
    }
    return _lengthened(tables, draw) if number % 5 == 4 else tables


def _lengthened(stub: Tables, draw: random.Random) -> Tables:
    """Make it 20 to 45 flanges long, most often between hinges, with the usual bow, another, or a measured one."""
    channel = stub["channel"]
    length = round(channel["flange"] * draw.uniform(20, 45))
    ends: Tables = {"type": draw.choice(("hinged", "hinged", "hinged", "welded", "pinned"))}
    if ends["type"] == "hinged":
        rigidity = 210_000 * channel["thickness"] * channel["flange"] ** 3 / length  # about EI / L
        ends["stiffness"] = [round(draw.choice((0, 0, 1, 5)) * rigidity) for _ in range(2)]
    bows = {name: [0, *(round(draw.gauss(0, length / 2000), 2) for _ in range(3)), 0] for name in ("bow_x", "bow_y")}
    measured = {"z": [length * quarter / 4 for quarter in range(5)], **bows}
    crookedness = draw.choice(({}, {}, {"bow": length / 1000}, {"measured_points": measured}))
    return stub | {
        "length": length,
        "screws": {"spacing": draw.choice((150, 300, 600))},
        "ends": ends,
        "imperfection": stub["imperfection"] | crookedness,
    }


def end_plate(draw: random.Random, number: int) -> Tables:
    """A joint turned as far as its resistance. These solves are few, so the number deals out the options."""
    width, D = round(draw.uniform(160, 220)), draw.choice((12, 12.5, 16))
    rod = draw.choice([{"fy": 250, "Et": 2100, "fu": 400}, {"fy": 640, "Et": 2100, "fu": 800}])
    tables: Tables = {
        "column": {
            "depth": round(draw.uniform(180, 260)),
            "width": width + 25,
            "thickness": draw.choice((4.75, 6.3, 8)),
        },
        "beam": {"depth": round(draw.uniform(200, 320)), "width": width, "thickness": draw.choice((3, 3.75, 4.75))},
        "plate": {"thickness": draw.choice((6, 8, 9.5, 12.5))},
        "rods": {"diameter": D, "material": "rod"},
        "contact": {"friction": 0.25 if number % 15 == 3 else 0},
        "load": {"sides": "one" if number % 5 == 4 else "both", "rotation": 20},
        "materials": {"steel": random_steel(draw, (250, 300, 350)), "rod": rod},
    }
    if number % 5 == 2:
        tables["load"]["moment_ratio"] = round(draw.uniform(0, 1), 2)
    if number % 3 == 1:
        tables["rods"]["pretension"] = round(draw.uniform(0.1, 0.4) * math.pi * D**2 / 4 * 250)
    if number % 2 == 0:
        squash = Column(**tables["column"]).area * tables["materials"]["steel"]["fy"]
        tables["load"]["column_axial"] = -round(draw.uniform(0.1, 0.8) * squash)
    return tables


def laced_column(draw: random.Random, number: int) -> Tables:
    """The bundled column at another length and sheet."""
    changes = {"length": round(draw.uniform(6000, 18_000)), "channel.thickness": draw.choice((0.8, 0.95, 1.25))}
    return load("laced-column", overrides=changes).model_dump(exclude_none=True, exclude={"name", "kind"})

"""Verifies seeded random joints of tubes inside the codes' validity, each under the loads that the formulas allow."""

import math
import random
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, cycle, islice, product
from os import PathLike
from pathlib import Path
from typing import Any

from shelljoint.benchmarks.random_cases import Tables
from shelljoint.casefiles.loading import load
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.kinds.frame_joint import WeldedJoint
from shelljoint.model.planar.frame_forces import readings
from shelljoint.model.verdicts import VERIFIED_FACTOR
from shelljoint.pipeline.checking import check
from shelljoint.pipeline.expanding import expand
from shelljoint.pipeline.verification.beside_the_code import group_of
from shelljoint.sweeps.api import sweep

COUNT = 64
_KINDS = {"T or Y": "t-joint", "X": "x-joint", "gap K": "k-joint", "overlap": "k-joint"}
_STRATA = list(product(("circular", "rectangular"), _KINDS))
_ACTIONS = ("force", "moment", "load", "shear")  # how the keys of the actions start
_NO_ACTIONS = ("load_length",)


@dataclass(frozen=True)
class Ratio:
    name: str
    group: str
    value: float | None  # the verified resistance over the code's
    governs: str
    on_the_fine_mesh: float | None = None


def _scaled(tables: Tables, factor: float) -> Tables:
    def member(table: Tables) -> Tables:
        actions = (key for key in table if key.startswith(_ACTIONS) and key not in _NO_ACTIONS)
        return table | {key: factor * table[key] for key in actions}

    return tables | {name: member(tables[name]) for name in ("chord", "brace1", "brace2") if name in tables}


def _at_the_codes_limit(tables: Tables) -> Tables | None:
    """Return the joint under the loads that the formulas allow, if it is within their validity."""
    try:
        at_the_limit = _scaled(tables, check(tables).quantities["design_load_factor"] or 0.0)
        case = load(at_the_limit)
        assert isinstance(case, WeldedJoint)
        is_valid = not check(case).broken_limits and len(readings(case.description)) == 1
        return at_the_limit if is_valid and expand(case) else None
    except InputError:
        return None


def _valid_joints(chord: str, layout: str, seed: int) -> Iterator[Tables]:
    """One in three has fillets. Where a member governs, both methods only find its section, so that is left out."""
    kind, found = _KINDS[layout], 0
    for number in count():
        draw = random.Random(f"{chord} {layout} {seed} {number}")
        tables: Tables = {"kind": kind, "name": f"{chord}-{layout.split()[0]}-{number}".lower()}
        tables |= resolve(KINDS[kind].random_case)(draw, 0)  # the braces of a number 0 oppose one another
        is_overlap, is_circular = tables.get("gap", 0) < 0, "diameter" in tables["chord"]
        if (is_overlap, is_circular) != (layout == "overlap", chord == "circular"):
            continue
        for brace in (tables[name] for name in ("brace1", "brace2") if name in tables):
            brace["weld"] = round(1.4 * brace["thickness"], 1) if found % 3 == 2 else "butt"
        if (valid := _at_the_codes_limit(tables)) and group_of(case := load(valid), check(case)).mode != "member":
            found += 1
            yield valid


def valid_joints(seed: int, number: int) -> list[Tables]:
    """Return as many of each shape of chord and each layout."""
    streams = [_valid_joints(chord, layout, seed) for chord, layout in _STRATA]
    return [next(stream) for stream in islice(cycle(streams), number)]


def verified(
    number: int = COUNT, *, seed: int = 1, meshes: int = 0, out: str | PathLike[str] | None = None, **options: Any
) -> list[Ratio]:
    """Solve them as one sweep, so that the same call resumes it. The first `meshes` are solved on a fine mesh too."""
    cases = {tables["name"]: tables for tables in valid_joints(seed, number)}
    points = {name: {"case": tables} for name, tables in cases.items()}
    points |= {f"{name}-fine": {"case": cases[name] | {"mesh": {"quality": "fine"}}} for name in list(cases)[:meshes]}
    folder, settings = out or Path("results", f"verified-{seed}"), {"output.keep": "numbers", "verify": True}
    rows = {
        row.name: row
        for row in sweep(None, points=points, out=folder, overrides=settings, plots=False, solve=True, **options)
    }
    ratios = []
    for name, tables in cases.items():
        row, fine, case = rows[name], rows.get(f"{name}-fine"), load(tables)
        factor, governs = row.quantities.get(VERIFIED_FACTOR), row.findings.get("governing_criterion", row.status)
        on_the_fine_mesh = fine.quantities.get(VERIFIED_FACTOR) if fine else None
        ratios.append(Ratio(name, str(group_of(case, check(case))), factor, governs, on_the_fine_mesh))
    return ratios


def table_of(ratios: list[Ratio]) -> list[list[str]]:
    groups = {group: [r for r in ratios if r.group == group] for group in sorted({r.group for r in ratios})}
    lines = [["the code's governing mode", "joints", "mean", "scatter", "least", "most", "no answer"]]
    for group, own in (groups | {"all": ratios}).items():
        values = [ratio.value for ratio in own if ratio.value] or [math.nan]
        mean = statistics.fmean(values)
        scatter = f"{100 * statistics.stdev(values) / mean:.0f} %" if len(values) > 1 else ""
        figures = f"{mean:.2f}", scatter, f"{min(values):.2f}", f"{max(values):.2f}"
        lines.append([group, str(len(own)), *figures, str(sum(not ratio.value for ratio in own))])
    return lines


def mesh_changes(ratios: list[Ratio]) -> list[list[str]]:
    pairs = [(r.name, r.value / r.on_the_fine_mesh - 1) for r in ratios if r.value and r.on_the_fine_mesh]
    return [["joint", "standard against fine"], *([name, f"{100 * change:+.1f} %"] for name, change in pairs)]

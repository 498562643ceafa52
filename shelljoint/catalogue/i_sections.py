"""Rolled I sections with parallel flanges."""

import math
import re
from collections.abc import Iterator
from functools import cache

from shelljoint.catalogue.dimension_tables import rows_of
from shelljoint.catalogue.entries import Entry, compact, did_you_mean, near_names
from shelljoint.datafiles.units import converted
from shelljoint.model.errors import InputError

_INCH = 25.4
_POUND_PER_FOOT = 1.48816  # kg/m
_ROUNDED_MASS = 0.7  # kg/m. W360x44 weighs 44.6, but W460x61 is a different section from W460x60
_LARGE_ROOTS = "structuralcodes, whose root radius may exceed your mill's"
# What a result says of the source of each family's metric sizes.
_SOURCES = {
    **dict.fromkeys(("IPE", "HEA", "HEB", "HEM", "HD"), "structuralcodes"),
    **dict.fromkeys(("UB", "UC", "W"), _LARGE_ROOTS),
}
_DIMENSIONS = ("depth", "width", "web_thickness", "flange_thickness")
_ALIASES = {"UKB": "UB", "UKC": "UC", "IPB": "HEB", "IPBL": "HEA", "IPBV": "HEM"}


def i_section(name: str) -> Entry:
    """Return a section's depth, width, web_thickness, flange_thickness and root radius.

    Raises:
        InputError: there is no such section. The message suggests the nearest.
    """
    family, sizes = _parts(name)
    sections = _family(family)
    if sizes in sections:
        return sections[sizes]
    # Metric W shapes, and often UB and UC, are named without their width.
    found = [entry for key, entry in sections.items() if len(key) == 3 and (key[0], key[2]) == sizes]
    if not found:
        found = _by_rounded_mass(family, sizes)
    if len(found) == 1:
        return found[0]
    if sizes and sections:
        nearest = sorted(sections, key=lambda key: (abs(key[0] - sizes[0]), abs(key[-1] - sizes[-1])))[:2]
        advice = did_you_mean(entry.name for entry in found or [sections[key] for key in sorted(nearest)])
    else:
        advice = near_names(name, (entry.name for entry in all_i_sections()))
    families = f'write it as "IPE 300", "HEB 200" or "W14x90" (families: {", ".join(_SOURCES)}), or give its dimensions'
    raise InputError(f'"{name}" is not a known I section; {advice or families}')


def all_i_sections(*families: str) -> list[Entry]:
    """Return every section of these families, such as "IPE" and "HEB", or of all."""
    return [entry for family in families or _SOURCES for entry in _family(family).values()]


def _by_rounded_mass(family: str, sizes: tuple[float, ...]) -> list[Entry]:
    """Return the sections of this depth whose mass is nearest, if it differs by no more than rounding explains."""
    if len(sizes) not in (2, 3):
        return []
    depth, *width, mass = sizes
    gaps = [
        (abs(key[-1] - mass), entry)
        for key, entry in _in_metric_units(family)
        if len(key) > 1 and key[0] == depth and list(key[1:-1])[: len(width)] == width
    ]
    least = min((gap for gap, _ in gaps), default=math.inf)
    return [entry for gap, entry in gaps if gap == least <= _ROUNDED_MASS]


def _in_metric_units(family: str) -> Iterator[tuple[tuple[float, ...], Entry]]:
    """Yield each section under its metric numbers. A W shape has a second mass, converted from its name in inches."""
    sections = _family(family)
    metric = {key: entry for key, entry in sections.items() if family != "W" or len(key) == 3}
    yield from metric.items()
    in_inches = {key: entry for key, entry in sections.items() if key not in metric}
    for (inches, pounds, *_), entry in in_inches.items():
        depth = min((key[0] for key in metric), key=lambda depth: abs(depth - inches * _INCH))
        mass = pounds * _POUND_PER_FOOT
        twins = (twin for key, twin in metric.items() if key[0] == depth and _is_twin(entry, twin))
        yield (depth, mass), next(twins, entry)


def _is_twin(one: Entry, other: Entry) -> bool:
    return all(math.isclose(size, other.fixed[key], rel_tol=0.03) for key, size in one.fixed.items())


def _parts(name: str) -> tuple[str, tuple[float, ...]]:
    """Return the family and the numbers, wherever the letters stand: "HE 200 B", "HE-B 200", "254x254x73 UC"."""
    match = re.fullmatch(r"([A-Z]*?)(\d+(?:\.\d+)?(?:X\d+(?:\.\d+)?)*)([A-Z]*)", compact(name))
    if not match:
        return "", ()
    letters = match[1] + match[3]
    return _ALIASES.get(letters, letters), tuple(map(float, match[2].split("X")))


@cache
def _family(family: str) -> dict[tuple[float, ...], Entry]:
    if family not in _SOURCES:
        return {}
    entries = (*_metric(family), *(_american() if family == "W" else ()))
    return {_parts(entry.name)[1]: entry for entry in entries}


def _metric(family: str) -> Iterator[Entry]:
    for row in rows_of("i-sections-mm.csv"):
        if row["name"].split()[0] == family:
            fixed = {key: float(row[key]) for key in _DIMENSIONS}
            yield Entry(row["name"], _SOURCES[family], fixed, {"radius": float(row["radius"])})


def _american() -> Iterator[Entry]:
    for row in rows_of("w-shapes-inches.csv"):
        in_mm = {key: converted(float(row[key]), _INCH) for key in (*_DIMENSIONS, "radius")}
        radius = in_mm.pop("radius")
        yield Entry(row["name"], "steelpy", in_mm, {"radius": radius})

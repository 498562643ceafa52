"""Hexagon bolts with their nuts and washers, and their grades."""

import math
import re

from shelljoint.catalogue.entries import Entry, compact, did_you_mean
from shelljoint.datafiles.units import converted
from shelljoint.model.errors import InputError

_INCH = 25.4
_PARTS = ("head_width", "head_height", "nut_height", "washer_diameter", "washer_thickness")
# By diameter: the coarse pitch, then _PARTS. All in mm.
_METRIC = {
    6: (1.0, 10, 4.0, 5.2, 12, 1.6),
    8: (1.25, 13, 5.3, 6.8, 16, 1.6),
    10: (1.5, 16, 6.4, 8.4, 20, 2.0),
    12: (1.75, 18, 7.5, 10.8, 24, 2.5),
    14: (2.0, 21, 8.8, 12.8, 28, 2.5),
    16: (2.0, 24, 10.0, 14.8, 30, 3.0),
    18: (2.5, 27, 11.5, 15.8, 34, 3.0),
    20: (2.5, 30, 12.5, 18.0, 37, 3.0),
    22: (2.5, 34, 14.0, 19.4, 39, 3.0),
    24: (3.0, 36, 15.0, 21.5, 44, 4.0),
    27: (3.0, 41, 17.0, 23.8, 50, 4.0),
    30: (3.5, 46, 18.7, 25.6, 56, 4.0),
    33: (3.5, 50, 21.0, 28.7, 60, 5.0),
    36: (4.0, 55, 22.5, 31.0, 66, 5.0),
}
# By name: the diameter, the threads to an inch, then _PARTS. All in inches.
_UNIFIED = {
    "1/2": (1 / 2, 13, 7 / 8, 5 / 16, 31 / 64, 17 / 16, 5 / 32),
    "5/8": (5 / 8, 11, 17 / 16, 25 / 64, 39 / 64, 21 / 16, 5 / 32),
    "3/4": (3 / 4, 10, 5 / 4, 15 / 32, 47 / 64, 47 / 32, 5 / 32),
    "7/8": (7 / 8, 9, 23 / 16, 35 / 64, 55 / 64, 7 / 4, 5 / 32),
    "1": (1, 8, 13 / 8, 39 / 64, 63 / 64, 2, 5 / 32),
    "1 1/8": (9 / 8, 7, 29 / 16, 11 / 16, 71 / 64, 9 / 4, 5 / 32),
    "1 1/4": (5 / 4, 7, 2, 25 / 32, 39 / 32, 5 / 2, 5 / 32),
}
# fy and fu in MPa, and αv, the shear strength through the thread as a share of fu.
_GRADES = {
    "4.6": (240, 400, 0.6),
    "4.8": (320, 400, 0.5),
    "5.6": (300, 500, 0.6),
    "5.8": (400, 500, 0.5),
    "6.8": (480, 600, 0.5),
    "8.8": (640, 800, 0.6),
    "10.9": (900, 1000, 0.5),
    "12.9": (1080, 1200, 0.5),
    "A325": (635, 825, 0.6),
    "A490": (895, 1035, 0.5),
}
_LARGE_A325 = (560, 725, 0.6)  # over an inch, until F3125 gave these the strength of the smaller ones


def _metric(d: int) -> Entry:
    pitch, *parts = _METRIC[d]
    area = float(f"{math.pi / 4 * (d - 0.9382 * pitch) ** 2:.3g}")  # rounded as the standard's table is
    clearance = 1 if d <= 14 else 2 if d <= 24 else 3
    usual = {"stress_area": area, **dict(zip(_PARTS, parts, strict=True)), "hole_diameter": d + clearance}
    return Entry(f"M{d}", "ISO 898-1, 4014, 4032 and 7089, and EN 1090-2", {"diameter": d}, usual)


def _unified(name: str) -> Entry:
    d, threads, *parts = _UNIFIED[name]
    area = float(f"{math.pi / 4 * ((d - 0.9743 / threads) * _INCH) ** 2:.3g}")
    inches = dict(zip(_PARTS, parts, strict=True)) | {"hole_diameter": d + 1 / 16}
    usual = {"stress_area": area} | {key: round(size * _INCH, 2) for key, size in inches.items()}
    return Entry(f"{name} in", "ASME B18.2.6", {"diameter": converted(d, _INCH)}, usual)


_SIZES = [*map(_metric, _METRIC), *map(_unified, _UNIFIED)]


def bolt_size(name: str) -> Entry:
    """Return a bolt's diameter, stress area, head, nut, washer and normal hole.

    Raises:
        InputError: there is no such size.
    """
    spelling = re.sub(r'(INCH|"|″|′′)$', "IN", compact(re.sub(r"(?<=\d)-(?=\d/)", " ", name)))
    for entry in _SIZES:
        if compact(entry.name) in (spelling, f"M{spelling}"):
            return entry
    if metric := re.fullmatch(r"M?(\d{1,3})", spelling):
        wanted = int(metric[1])
        nearest = sorted(_METRIC, key=lambda d: abs(d - wanted))[:2]
        advice = did_you_mean(f"M{d}" for d in sorted(nearest))
    else:
        advice = f"choose from {', '.join(entry.name for entry in _SIZES)}"
    raise InputError(f'"{name}" is not a known bolt size; {advice}')


def nearest_size(diameter: float) -> Entry:
    return min(_SIZES, key=lambda entry: abs(entry.fixed["diameter"] - diameter))


def size_of_diameter(diameter: float) -> str | None:
    """Return the name of the bolt that has this diameter in mm, if there is one."""
    return next((entry.name for entry in _SIZES if math.isclose(entry.fixed["diameter"], diameter)), None)


def bolt_grade_named(name: str) -> str | None:
    """Return the usual spelling of a bolt grade, "8.8" for "class 8,8", or None if it is not one."""
    spelling = re.sub(r"^(ASTM|CLASS|GRADE|GR\.?)", "", compact(name))
    return spelling if spelling in _GRADES else None


def bolt_grade(name: str, diameter: float) -> Entry:
    """Return a bolt's nominal fy and fu, and its shear_factor.

    Raises:
        InputError: there is no such grade.
    """
    if (known := bolt_grade_named(name)) is None:
        raise InputError(f'"{name}" is not a known bolt grade; choose from {", ".join(_GRADES)}')
    fy, fu, shear_factor = _GRADES[known]
    source = f"ASTM {known}" if known.startswith("A") else "the nominal values of ISO 898-1"
    if known == "A325" and diameter > _INCH:
        fy, fu, shear_factor = _LARGE_A325
        source += " over 1 in, which is lower than its successor F3125"
    return Entry(known, source, {"fy": fy, "fu": fu}, {"shear_factor": shear_factor})

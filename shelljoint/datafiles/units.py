"""The units that a file or a value may state, and their size in the first unit of their quantity."""

import math
import re
import unicodedata
from collections.abc import Iterable

_MICRO = ("microstrain", "microstrains", "micro-strain", "με", "μe", "ue", "μstrain", "ustrain", "μm/m", "um/m", "1e-6")
_RATIO = ("-", "mm/mm", "m/m", "in/in", "strain", "ratio", "fraction")

_INCH = 25.4  # mm
_POUND = 4.4482216152605e-3  # kN
_KILOGRAM = 9.80665e-3  # kN
_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": _INCH, "ft": 12 * _INCH, "dm": 100.0}
_FORCES = {
    **{"kN": 1.0, "N": 1e-3, "MN": 1e3, "lbf": _POUND, "kip": 1e3 * _POUND, "kgf": _KILOGRAM, "tf": 1e3 * _KILOGRAM},
    **{"daN": 1e-2, "kg": _KILOGRAM, "kp": _KILOGRAM, "lb": _POUND, "lbs": _POUND},
    **dict.fromkeys(("kips", "kipf", "klbf", "klb"), 1e3 * _POUND),
    **dict.fromkeys(("tonf", "tonnef", "tonne", "tonnes", "mton"), 1e3 * _KILOGRAM),  # metric, as in SAP2000 and STAAD
}
# Units only where one is expected, since in a header t may be the time, k a stiffness and Mp a plastic moment.
_SHORT_FORCES = {"t": 1e3 * _KILOGRAM, "Mp": 1e3 * _KILOGRAM, "k": 1e3 * _POUND}
_ANGLES = {"mrad": 1.0, "rad": 1e3, **dict.fromkeys(("deg", "degree", "degrees", "°", "º"), 1e3 * math.pi / 180)}
_PSI = 1e3 * _POUND / _INCH**2  # MPa


def _force_over_length(power: int) -> dict[str, float]:
    """Return each unit of force over a power of length, in N and mm."""
    return {
        f"{force}/{length}{power if power > 1 else ''}": 1e3 * kN / mm**power
        for length, mm in _LENGTHS.items()
        for force, kN in _FORCES.items()
    }


def _moments(forces: dict[str, float]) -> dict[str, float]:
    """Return each product of a force and a length, in kNm. US practice puts either first, as in kip-ft and ft-lb."""
    found: dict[str, float] = {}
    for force, kN in forces.items():
        for length, mm in _LENGTHS.items():
            orders = [(force, length), (length, force)] if length in ("in", "ft") else [(force, length)]
            found |= {sign.join(order): kN * mm / 1e3 for order in orders for sign in ("", "-")}
    return found


_MOMENTS = {"kNm": 1.0, "Nm": 1e-3, "Nmm": 1e-6, "kip-ft": 12 * _INCH * _POUND, "kip-in": _INCH * _POUND}
_MOMENTS |= _moments(_FORCES)

FACTORS: dict[str, dict[str, float]] = {
    "strain": {
        **dict.fromkeys(("%", "pct", "percent"), 1e-2),
        **dict.fromkeys(("‰", "mm/m", "millistrain"), 1e-3),
        **dict.fromkeys((*_MICRO, "μin/in", "uin/in"), 1e-6),
        **dict.fromkeys(_RATIO, 1.0),
    },
    "stress": {
        **{"MPa": 1.0, "N/mm2": 1.0, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "ksi": 1e3 * _PSI, "psi": _PSI},
        **_force_over_length(2),
    },
    "displacement": _LENGTHS | {"μm": 1e-3, "um": 1e-3, "inch": _INCH, "inches": _INCH, "mil": _INCH / 1e3},
    "load": _FORCES,
    "rotation": _ANGLES,
    "moment": _MOMENTS,
    "area": {f"{length}2": mm**2 for length, mm in _LENGTHS.items()},
    "second moment of area": {f"{length}4": mm**4 for length, mm in _LENGTHS.items()},
    "stiffness": _force_over_length(1),
    "contact stiffness": _force_over_length(3),
    "rotational stiffness": {
        f"{moment}/{angle}": kNm * 1e3 / _ANGLES[angle]
        for angle in ("rad", "mrad", "deg")
        for moment, kNm in _MOMENTS.items()
    },
    "time": {"s": 1.0, "min": 60.0, "h": 3600.0, "sec": 1.0, "ms": 1e-3},
}
_OTHER_UNITS = {"hz", "°c", "°f", "segments", "cycles"}
_NO_UNIT = {"", "-", "text", "unitless", "yes/no", "unit", "units"}  # in a row of units, as SAP2000 and ETABS fill it
_IGNORED = str.maketrans({"–": "-", "—": "-", "−": "-"} | dict.fromkeys(" .·⋅*^()[]"))


def plain(unit: str) -> str:
    """Return a unit's spelling without case, brackets or product signs: "[kN·m]" gives "knm"."""
    return unicodedata.normalize("NFKC", unit).casefold().translate(_IGNORED)


_BY_PLAIN = {quantity: {plain(unit): size for unit, size in units.items()} for quantity, units in FACTORS.items()}
_SHORT = {
    "load": {plain(unit): size for unit, size in _SHORT_FORCES.items()},
    "moment": {plain(unit): size for unit, size in _moments(_SHORT_FORCES).items() if unit not in ("km", "ink")},
}


def factor(quantity: str, unit: str) -> float | None:
    """Return the size of `unit`, or None if it is not a unit of `quantity`."""
    return _BY_PLAIN[quantity].get(plain(unit))


def quantity_of(unit: str) -> str | None:
    """Return what a unit measures, or None if it is not known."""
    spelling = plain(unit)
    return next((quantity for quantity, units in _BY_PLAIN.items() if spelling in units), None)


def quantity_in(quantities: Iterable[str], unit: str) -> str | None:
    """Return which of these quantities a unit measures. The text is known to be a unit, so t counts as a tonne."""
    return next((quantity for quantity in quantities if _size(quantity, unit) is not None), None)


def _size(quantity: str, unit: str) -> float | None:
    return factor(quantity, unit) or _SHORT.get(quantity, {}).get(plain(unit))


def is_unit(text: str, *, where_expected: bool = False) -> bool:
    """Say whether a cell holds a unit and nothing else."""
    if where_expected and (quantity_in(_SHORT, text) or is_some_ton(text)):
        return True
    return plain(text) in _OTHER_UNITS or quantity_of(text) is not None


def is_no_unit(text: str) -> bool:
    """Say whether a cell in a row of units says that its column has none."""
    return plain(text) in _NO_UNIT


def is_some_ton(unit: str) -> bool:
    """Say whether a force or a moment is in tons that may be metric, short or long."""
    return bool(re.fullmatch(r"tons?-?(mm|cm|m|in|ft)?", plain(unit)))


def ratio(unit: str, target: str) -> float:
    """Return how many of `target` make one `unit`.

    Raises:
        ValueError: `unit` is not known, or measures something else.
    """
    quantity = quantity_of(target) or quantity_in(_SHORT, target)
    assert quantity is not None
    if (size := _size(quantity, unit)) and (own := _size(quantity, target)):
        return size / own
    if quantity in _SHORT and is_some_ton(unit):
        raise ValueError(f'"{unit}" may mean 1000 kg or 2000 lb; write tonf for the metric ton, or give it in kip')
    names = {"displacement": "length", "load": "force", "rotation": "angle"}
    other = quantity_of(unit)
    cause = f"is a unit of {names.get(other, other)}, not of" if other else "is not a known unit of"
    raise ValueError(f'"{unit}" {cause} {names.get(quantity, quantity)} ({", ".join(list(FACTORS[quantity])[:7])})')


def converted(value: float, size: float) -> float:
    """Return the product without the last digits' noise, so that 0.1143 m is 114.3 mm."""
    return float(f"{value * size:.12g}")

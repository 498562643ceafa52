"""S-N curves for hot-spot stress ranges in MPa, each with its correction for the wall's thickness."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.options.fatigue import CurveName


class SNCurve(Protocol):
    @property
    def source(self) -> str: ...

    @property
    def is_for_tubes(self) -> bool: ...

    def endurance(self, stress_range: Floats, thickness: Floats) -> Floats:
        """Return the cycles to failure, which are infinite below a cut-off."""


@dataclass(frozen=True)
class TwoSlopes:
    """log N = log a - m log S, with m = 3 up to the knee and 5 beyond it."""

    source: str
    log_a: float
    knee: float  # cycles
    cut_off: float = math.inf  # cycles
    reference_thickness: float = 25.0
    thickness_exponent: float = 0.0
    is_for_tubes: bool = False

    def endurance(self, stress_range: Floats, thickness: Floats) -> Floats:
        size_effect = np.maximum(thickness / self.reference_thickness, 1) ** self.thickness_exponent
        steep = 10**self.log_a / np.maximum(stress_range * size_effect, 1e-9) ** 3
        cycles = steep * np.maximum(steep / self.knee, 1) ** (2 / 3)  # turns m = 3 into m = 5 beyond the knee
        return np.where(cycles > self.cut_off, np.inf, cycles)


@dataclass(frozen=True)
class Cidect:
    """Thin walls are stronger than the 16 mm of the basic curve, and the more so the longer the life."""

    source: str = "CIDECT Design Guide 8, Table 3.1"
    is_for_tubes: bool = True
    thinnest: float = 4.0

    def endurance(self, stress_range: Floats, thickness: Floats) -> Floats:
        log_S = np.log10(np.maximum(stress_range, 1e-9))
        thinness = np.log10(16 / np.maximum(thickness, self.thinnest))
        steep = 10 ** ((12.476 - 3 * log_S) / (1 - 0.18 * thinness))
        cycles = np.where(steep <= 5e6, steep, 10 ** (16.327 - 5 * log_S + 2.01 * thinness))
        return np.where(cycles > 1e8, np.inf, cycles)


def _log_a(strength: float) -> float:
    """Return log a of a curve of slope 3 whose fatigue strength at two million cycles is `strength`."""
    return math.log10(2e6 * strength**3)


def _eurocode(category: int) -> TwoSlopes:
    return TwoSlopes(f"EN 1993-1-9:2005, Annex B, category {category}", _log_a(category), knee=5e6, cut_off=1e8)


def _iiw(fat: int) -> TwoSlopes:
    return TwoSlopes(f"IIW, FAT {fat}, for variable amplitude", _log_a(fat), knee=1e7, thickness_exponent=0.3)


def _dnv_t(where: str, log_a: float, knee: float) -> TwoSlopes:
    return TwoSlopes(f"DNV-RP-C203 (2016), curve T {where}", log_a, knee, math.inf, 16.0, 0.25, is_for_tubes=True)


def _dnv_d(where: str, log_a: float, knee: float) -> TwoSlopes:
    return TwoSlopes(f"DNV-RP-C203 (2016), curve D {where}", log_a, knee, thickness_exponent=0.2)


CURVES: dict[CurveName, SNCurve] = {
    "cidect": Cidect(),
    "en1993-112": _eurocode(112),
    "en1993-100": _eurocode(100),
    "en1993-90": _eurocode(90),
    "iiw-100": _iiw(100),
    "iiw-90": _iiw(90),
    "dnv-t-air": _dnv_t("in air", 12.48, 1e7),
    "dnv-t-cathodic": _dnv_t("in seawater with cathodic protection", 12.18, 1.8e6),
    "dnv-d-air": _dnv_d("in air", 12.164, 1e7),
    "dnv-d-cathodic": _dnv_d("in seawater with cathodic protection", 11.764, 1e6),
    "dnv-d-corroding": _dnv_d("in seawater with free corrosion", 11.687, math.inf),
}

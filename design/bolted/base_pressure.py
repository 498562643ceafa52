"""How the concrete and the anchors share the load of a base plate. N and mm; compression is positive."""

import math
from dataclasses import dataclass

from shelljoint.design.roots import last_true
from shelljoint.model.kinds.column_base import ColumnBase

GAMMA_C = 1.4
PHI_C = 0.65  # AISC 360-22, J8
_PHI_C_OF_LRFD = 0.6  # in the edition that the dissertation quotes
_GAMMA_N = 1.4  # NBR 8800:2008, 6.6.5


@dataclass(frozen=True)
class Pressure:
    """The bearing pressure, which is `peak` at the compressed edge and changes linearly to `end` at a distance `y`."""

    peak: float
    end: float
    y: float
    anchors: float = 0.0  # their total tension, on the side where it is higher

    def at(self, x: float) -> float:
        return self.peak + (self.end - self.peak) * x / self.y if self.y and x <= self.y else 0.0

    def moment(self, m: float) -> float:
        """Return the moment per unit width at the root of a cantilever that reaches `m` in from the edge."""
        loaded = min(m, self.y)
        inner = self.at(loaded)
        return inner * loaded * (m - loaded / 2) + (self.peak - inner) * loaded / 2 * (m - loaded / 3)


def aisc_factor(case: ColumnBase) -> float:
    return _PHI_C_OF_LRFD if case.code == "dissertation" else PHI_C


def bearing_strength(case: ColumnBase) -> float:
    """Return the design pressure on the concrete in MPa."""
    concrete, area = case.concrete, case.plate.length * case.plate.width
    confinement = min(2.0, math.sqrt((concrete.area or area) / area))
    factors = {
        "nbr8800-2008": min(1.0, confinement / (GAMMA_C * _GAMMA_N)),
        "aisc": 0.85 * aisc_factor(case) * confinement,
        "nbr8800": 0.7 * 0.7 * confinement,
        "nbr6118": 1 / GAMMA_C,
    }
    return factors[case.bearing] * concrete.fck


def bearing_formula(case: ColumnBase) -> tuple[str, dict[str, float]]:
    """Return the formula of `bearing_strength`, and its values."""
    area = case.plate.length * case.plate.width
    strength = {
        "nbr8800-2008": "fck min(1, confinement / (1.4 * 1.4))",
        "aisc": f"{aisc_factor(case)} * 0.85 confinement fck",
        "nbr8800": "0.7 * 0.7 confinement fck",
        "nbr6118": "fck / 1.4",
    }[case.bearing]
    values = {"fck_MPa": case.concrete.fck, "A1_mm2": area, "A2_mm2": case.concrete.area or area}
    return f"confinement = min(2, sqrt(A2 / A1)); strength = {strength}", values


def is_lifted_clear(case: ColumnBase) -> bool:
    """Tell whether uplift pulls the anchors on both sides, and leaves no pressure on the concrete."""
    return case.anchors is not None and case.load.compression < 0 and moment_about_anchors(case)[0] <= 0


def _hanging(case: ColumnBase) -> Pressure:
    assert case.anchors is not None
    return Pressure(0.0, 0.0, 0.0, (abs(case.load.moment) / case.anchors.offset - case.load.compression) / 2)


def elastic_pressure(case: ColumnBase) -> Pressure:
    """Return the pressure under a rigid plate on elastic concrete and anchors (Blodgett)."""
    L, B = case.plate.length, case.plate.width
    N, M = case.load.compression, abs(case.load.moment)
    if not case.lifts:
        mean, bending = N / (L * B), 6 * M / (B * L**2)
        return Pressure(mean + bending, mean - bending, L)
    if is_lifted_clear(case):
        return _hanging(case)
    e = case.eccentricity
    if case.anchors is None or e <= (L - case.anchors.offset) / 3:  # then the anchors are in the compressed part
        y = max(0.0, 3 * (L / 2 - e))
        return Pressure(2 * N / (y * B) if y else 0.0, 0.0, y)
    G = case.anchors.offset
    d = L / 2 + G  # from the compressed edge to the anchors
    about_anchors = M + N * G
    stretch = 6 * case.concrete.modular_ratio * case.anchors.count * case.anchors.area * about_anchors / B
    # Equilibrium and a plane section give a cubic equation for the compressed length y.
    y = last_true(lambda y: N * y**3 + 3 * (M - N * L / 2) * y**2 + stretch * (y - d) < 0, d)
    concrete = about_anchors / (d - y / 3)
    return Pressure(2 * concrete / (y * B) if y else 0.0, 0.0, y, max(0.0, concrete - N))


def moment_about_anchors(case: ColumnBase) -> tuple[float, float]:
    """Return the load's moment about the anchors, and the most that a block of concrete can balance."""
    assert case.anchors is not None
    d = case.plate.length / 2 + case.anchors.offset
    # The dissertation leaves out the axial force's moment, and so finds anchors slack that are in tension.
    moment = abs(case.load.moment) + case.load.compression * case.anchors.offset
    return moment, case.plate.width * bearing_strength(case) * d**2 / 2


def stress_block(case: ColumnBase) -> tuple[float, float] | None:
    """Return the block's length and the anchors' tension, which is negative if they are slack; None if none fits."""
    assert case.anchors is not None
    moment, most = moment_about_anchors(case)
    if not 0 <= moment <= most:
        return None
    y = (case.plate.length / 2 + case.anchors.offset) * (1 - math.sqrt(1 - moment / most))
    return y, case.plate.width * y * bearing_strength(case) - case.load.compression


def block_pressure(case: ColumnBase) -> Pressure:
    """Return the uniform pressure that balances the load (Rautaruukki). Under an overload it exceeds the strength."""
    assert case.anchors is not None
    if is_lifted_clear(case):
        return _hanging(case)
    L, B, N = case.plate.length, case.plate.width, case.load.compression
    moment, most = moment_about_anchors(case)
    p = bearing_strength(case) * max(1.0, moment / most)
    d = L / 2 + case.anchors.offset
    y, Ns = stress_block(case) or (d, B * d * p - N)
    if Ns > 0:
        return Pressure(p, p, y, Ns)
    y = L - 2 * case.eccentricity  # the anchors are slack, so the block is centred under the load
    return Pressure(N / (B * y), N / (B * y), y)

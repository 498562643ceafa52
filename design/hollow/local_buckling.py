"""The class of a tube under a force and a moment (EN 1993-1-1, Table 5.2). N is in N, with tension positive."""

import math
from collections.abc import Iterator

from shelljoint.design.limits import outside
from shelljoint.model.sections.tube_properties import HollowSection


def class_2_slenderness(tube: HollowSection, fy: float) -> tuple[float, float]:
    """Return d/t, or c/t of a rectangle's wider wall, and its limit in compression."""
    if tube.circular:
        return tube.b / tube.thickness, 70 * 235 / fy
    return max(tube.b, tube.h) / tube.thickness - 3, 38 * math.sqrt(235 / fy)


def class_1_slenderness(tube: HollowSection, fy: float) -> tuple[float, float]:
    """Return d/t or c/t, and its class 1 limit in compression."""
    slenderness, limit = class_2_slenderness(tube, fy)
    return slenderness, limit * (50 / 70 if tube.circular else 33 / 38)


def is_plastic(tube: HollowSection, fy: float, N: float) -> bool:
    """Tell whether the tube is in class 1 or 2 under bending together with this axial force."""
    t = tube.thickness
    slenderness, limit = class_2_slenderness(tube, fy)
    if tube.circular:
        return slenderness <= limit
    epsilon = math.sqrt(235 / fy)
    face, side = _flat_widths(tube)
    squash_of_sides = 2 * side * t * fy
    compression = max(-N, 0.0)
    # alpha is the fraction of the side walls' depth that is in compression.
    alpha = (1 + compression / squash_of_sides) / 2 if compression < squash_of_sides else 1.0
    return face / t <= limit and side / t <= 456 * epsilon / (13 * alpha - 1)


def local_buckling_limits(name: str, tube: HollowSection, fy: float, N: float, M: float) -> Iterator[str]:
    """Yield a broken limit for each class 4 wall, classified at its actual stress in place of fy (5.5.2(9))."""
    axial, bending, t = -N / tube.A, abs(M) / tube.W, tube.thickness
    stress = min(axial + bending, fy)
    if stress <= 0:
        return
    why = f"class 4 at {stress:.0f} MPa: it buckles locally"
    if tube.circular:
        yield from outside(f"{name}: d/t", tube.b / t, high=90 * 235 / stress, why=why)
        return
    face, side = _flat_widths(tube)
    psi = max((axial - bending) / (axial + bending), -1.0)
    side_limit = _class_3(stress, psi)
    if axial > 0:  # the table would let a small moment excuse a wall that the force alone buckles
        side_limit = min(side_limit, _class_3(min(axial, fy), 1.0))
    yield from outside(f"{name}: c/t of its faces", face / t, high=_class_3(stress, 1.0), why=why)
    yield from outside(f"{name}: c/t of its side walls", side / t, high=side_limit, why=why)


def _flat_widths(tube: HollowSection) -> tuple[float, float]:
    """Return c of a rectangle's faces, and of its side walls, which lie in the plane of bending."""
    return tube.b - 3 * tube.thickness, tube.h - 3 * tube.thickness


def _class_3(stress: float, psi: float) -> float:
    """Return the highest c/t of a wall whose edges have `stress` and `psi` times it."""
    return 42 * math.sqrt(235 / stress) / (0.67 + 0.33 * psi)

"""The properties of a circular or rectangular hollow section."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import numpy as np

Finish = Literal["hot-finished", "cold-formed", "a500"]

# A round tube is fully plastic where M / Mp = cos(π N / 2 Np). These are that line's polar coordinates.
_AXIAL = np.linspace(1, 0, 201)
_DIRECTIONS = np.arctan2(np.cos(np.pi * _AXIAL / 2), _AXIAL)
_RADII = np.hypot(np.cos(np.pi * _AXIAL / 2), _AXIAL)


@dataclass(frozen=True)
class HollowSection:
    """Outside dimensions in mm. `h` lies in the plane of bending."""

    b: float
    h: float
    thickness: float
    circular: bool
    corner_radius: float | None = field(default=None, kw_only=True)  # outer; by default it follows the finish
    finish: Finish | None = field(default=None, kw_only=True)

    @property
    def outer_radius(self) -> float:
        """The outer radius in mm of a rectangle's corners, or of a circular tube."""
        if self.circular:
            return self.b / 2
        standard = _corner_ratio(self.finish, self.thickness) * self.thickness
        largest = max(2 * self.thickness, 0.4 * min(self.b, self.h))  # leaves a small, thick tube some flat wall
        return self.corner_radius or min(standard, largest)

    @property
    def inner_radius(self) -> float:
        """The inner radius in mm. Hot-finished corners (EN 10210-2) are thicker than the walls."""
        is_thickened = self.finish == "hot-finished" and not (self.circular or self.corner_radius)
        return self.thickness if is_thickened else self.outer_radius - self.thickness

    @property
    def radius(self) -> float:
        """Half the mid-surface's depth, in mm."""
        return (self.h - self.thickness) / 2

    @property
    def A(self) -> float:
        """Area in mm²."""
        b, h, t = self.b, self.h, self.thickness
        if self.circular:
            return math.pi * (b - t) * t
        return 2 * t * (b + h - 2 * t) - (4 - math.pi) * (self.outer_radius**2 - self.inner_radius**2)

    @property
    def I(self) -> float:  # noqa: E743
        """Second moment of area in mm⁴."""
        b, h, t = self.b, self.h, self.thickness
        if self.circular:
            return math.pi / 64 * (b**4 - (b - 2 * t) ** 4)
        return _solid_inertia(b, h, self.outer_radius) - _solid_inertia(b - 2 * t, h - 2 * t, self.inner_radius)

    @property
    def W(self) -> float:
        """Elastic section modulus in mm³."""
        return self.I / (self.h / 2)

    @property
    def Wpl(self) -> float:
        """Plastic section modulus in mm³."""
        b, h, t = self.b, self.h, self.thickness
        if self.circular:
            return (b**3 - (b - 2 * t) ** 3) / 6
        hole = _solid_plastic_modulus(b - 2 * t, h - 2 * t, self.inner_radius)
        return _solid_plastic_modulus(b, h, self.outer_radius) - hole

    @property
    def turned(self) -> "HollowSection":
        """The section as it bends out of the plane."""
        return HollowSection(
            self.h, self.b, self.thickness, self.circular, corner_radius=self.corner_radius, finish=self.finish
        )

    @property
    def enclosed_area(self) -> float:
        """Inside the mid-surface, in mm²."""
        t = self.thickness
        return (self.b - t) * (self.h - t) - (4 - math.pi) * (self.outer_radius - t / 2) ** 2

    @property
    def J(self) -> float:
        """Torsion constant in mm⁴, by Bredt's formula."""
        return 2 * self.I if self.circular else 4 * (self.enclosed_area * self.thickness) ** 2 / self.A

    def plastic_share(self, fy: float, N: float, M: float = 0.0, M_out: float = 0.0, T: float = 0.0) -> float:
        """Return the utilisation, which is 1 where the section is fully plastic and grows in step with the actions."""
        n = abs(N) / (self.A * fy)
        torsion = abs(T) / (2 * self.enclosed_area * self.thickness * fy / math.sqrt(3))
        m_in = abs(M) / (self.Wpl * fy)
        m_out = abs(M_out) / (self.turned.Wpl * fy)
        if self.circular:
            m = math.hypot(m_in, m_out)
            fully_plastic = float(np.interp(math.atan2(m, n), _DIRECTIONS, _RADII))  # along the ray through (n, m)
            return math.hypot(math.hypot(n, m) / fully_plastic, torsion)
        m = (m_in**1.66 + m_out**1.66) ** (1 / 1.66)  # EN 1993-1-1, 6.2.9.1
        webs = min(0.5, 1 - 2 * self.b * self.thickness / self.A)
        return math.hypot(max(m, n + (1 - webs / 2) * m), torsion)


def _corner_ratio(finish: Finish | None, t: float) -> float:
    """Return the outer radius over the wall with which EN 10210-2, EN 10219-2 and AISC compute their tables."""
    if finish == "hot-finished":
        return 1.5
    if finish != "cold-formed" or t <= 6:
        return 2.0
    return 2.5 if t <= 10 else 3.0


@lru_cache(maxsize=1024)
def _solid_inertia(b: float, h: float, r: float) -> float:
    """Return the second moment of area of a solid rectangle with corners of radius r."""
    area, offset = (1 - math.pi / 4) * r**2, h / 2 - r  # of a corner's spandrel, and of its arc's centre
    spandrel = (1 / 3 - math.pi / 16) * r**4 + offset * r**3 / 3 + area * offset**2
    return b * h**3 / 12 - 4 * spandrel


@lru_cache(maxsize=1024)
def _solid_plastic_modulus(b: float, h: float, r: float) -> float:
    area, offset = (1 - math.pi / 4) * r**2, h / 2 - r
    spandrel = r**3 / 6 + area * offset
    return b * h**2 / 4 - 4 * spandrel

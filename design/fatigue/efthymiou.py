"""Efthymiou's (1988) stress concentration factors for circular tubes, as in DNV-RP-C203, Appendix B.

Each function returns them by place: "chord_saddle", "brace_crown", or "chord_max" for the highest all round.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from shelljoint.design.limits import outside

Factors = dict[str, float]

LONG_CHORD = 12.0  # α, from which the chord's ends no longer stiffen it


@dataclass(frozen=True)
class Proportions:
    beta: float  # d1 / d0
    gamma: float  # d0 / (2 t0)
    tau: float  # t1 / t0
    alpha: float  # 2 L / d0
    sin: float  # of the brace's angle

    def broken_limits(self) -> Iterator[str]:
        yield from outside("β", self.beta, 0.2, 1.0)
        yield from outside("τ", self.tau, 0.2, 1.0)
        yield from outside("γ", self.gamma, 8, 32)
        yield from outside("α", self.alpha, 4, 40)
        yield from outside("θ", math.degrees(math.asin(min(self.sin, 1.0))), 20, 90)

    @property
    def F1(self) -> float:
        """F1, F2 and F3 reduce the factors at the saddles of a short chord, whose ends restrain its ovalisation."""
        b, g = self.beta, self.gamma
        return self._short((0.83 * b - 0.56 * b**2 - 0.02) * g**0.23, 0.21 * g**-1.16 * self.alpha**2.5)

    @property
    def F2(self) -> float:
        b, g = self.beta, self.gamma
        return self._short((1.43 * b - 0.97 * b**2 - 0.03) * g**0.04, 0.71 * g**-1.38 * self.alpha**2.5)

    @property
    def F3(self) -> float:
        return self._short(0.55 * self.beta**1.8 * self.gamma**0.16, 0.49 * self.gamma**-0.89 * self.alpha**1.8)

    def _short(self, most: float, decay: float) -> float:
        return 1 - most * math.exp(-decay) if self.alpha < LONG_CHORD else 1.0


def y_axial(p: Proportions, fixity: float | None) -> Factors:
    """`fixity` is C, from 0.5 for fixed ends to 1 for pinned ones; None if the chord has no moment at the node."""
    b, g, t, a, s = p.beta, p.gamma, p.tau, p.alpha, p.sin
    chord_saddle = g * t**1.1 * (1.11 - 3 * (b - 0.52) ** 2) * s**1.6
    if fixity:
        sin_2theta_squared = 4 * s**2 * (1 - s**2)
        chord_saddle += (2 * fixity - 1) * (0.8 * a - 6) * t * b**2 * math.sqrt(max(1 - b**2, 0)) * sin_2theta_squared
    brace_saddle = 1.3 + g * t**0.52 * a**0.1 * (0.187 - 1.25 * b**1.1 * (b - 0.96)) * s ** (2.7 - 0.01 * a)
    short = p.F1 if fixity in (None, 0.5) else p.F2
    span = (fixity or 0.0) * a
    return {
        "chord_saddle": chord_saddle * short,
        "chord_crown": _chord_crown(p) + t * b * span / 2 * s,
        "brace_saddle": brace_saddle * short,
        "brace_crown": _brace_crown(p) + b * t * (span / 5 - 1.2),
    }


def x_axial(p: Proportions, fixity: float | None) -> Factors:
    b, g, t, s = p.beta, p.gamma, p.tau, p.sin
    short = p.F1 if fixity in (None, 0.5) else p.F2
    return {
        "chord_saddle": 3.87 * g * t * b * (1.1 - b**1.8) * s**1.7 * short,
        "chord_crown": _chord_crown(p),
        "brace_saddle": (1 + 1.9 * g * t**0.5 * b**0.9 * (1.09 - b**1.7) * s**2.5) * short,
        "brace_crown": _brace_crown(p),
    }


def _chord_crown(p: Proportions) -> float:
    return p.gamma**0.2 * p.tau * (2.65 + 5 * (p.beta - 0.65) ** 2) - 3 * p.tau * p.beta * p.sin


def _brace_crown(p: Proportions) -> float:
    return 3 + p.gamma**1.2 * (0.12 * math.exp(-4 * p.beta) + 0.011 * p.beta**2 - 0.045)


def k_axial(p: Proportions, other: Proportions, zeta: float) -> Factors:
    """For balanced forces and a gap of `zeta` chord diameters."""
    b, g, t, s = p.beta, p.gamma, p.tau, p.sin
    unlike = (max(s, other.sin) / min(s, other.sin) * max(b, other.beta) / min(b, other.beta)) ** 0.3
    spacing = 1.64 + 0.29 * b**-0.38 * math.atan(8 * zeta)
    chord = t**0.9 * g**0.5 * (0.67 - b**2 + 1.16 * b) * s * unlike * spacing
    return {"chord_max": chord, "brace_max": 1 + chord * (1.97 - 1.57 * b**0.25) * t**-0.14 * s**0.7}


def in_plane(p: Proportions) -> Factors:
    """For Y, X and gap K joints alike."""
    b, g, t, s = p.beta, p.gamma, p.tau, p.sin
    return {
        "chord_crown": 1.45 * b * t**0.85 * g ** (1 - 0.68 * b) * s**0.7,
        "brace_crown": 1 + 0.65 * b * t**0.4 * g ** (1.09 - 0.77 * b) * s ** (0.06 * g - 1.16),
    }


def y_out_of_plane(p: Proportions) -> Factors:
    return _saddles(p, 1.7 - 1.05 * p.beta**3)


def x_out_of_plane(p: Proportions) -> Factors:
    return _saddles(p, 1.56 - 1.34 * p.beta**4)


def k_out_of_plane(p: Proportions, other: Proportions, zeta: float) -> Factors:
    """For a moment on one brace, where the other stiffens the chord."""
    stiffening = 1 - 0.08 * math.sqrt(other.beta * p.gamma) * math.exp(-0.8 * (1 + zeta * p.sin / p.beta))
    return {place: factor * stiffening for place, factor in y_out_of_plane(p).items()}


def _saddles(p: Proportions, shape: float) -> Factors:
    b, g, t = p.beta, p.gamma, p.tau
    chord = g * t * b * shape * p.sin**1.6 * p.F3
    return {"chord_saddle": chord, "brace_saddle": chord * t**-0.54 * g**-0.05 * (0.99 - 0.47 * b + 0.08 * b**4)}

"""The design codes' reductions for buckling, as functions of the relative slenderness λ = √(squash / elastic load)."""

import math

CURVE_A, CURVE_C = 0.21, 0.49  # the imperfection factors α of EN 1993-1-1, Table 6.1
AISC_ELASTIC_FROM = 1.5
WEB_BUCKLES_FROM = 0.72


def european_strut_factor(slenderness: float, alpha: float) -> float:
    """Return χ of EN 1993-1-1, 6.3.1.2."""
    phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    return min(1.0, 1 / (phi + math.sqrt(phi**2 - slenderness**2)))


def american_strut_factor(slenderness: float) -> float:
    """Return Fcr / Fy of AISC 360, E3, which AISI S100 also uses."""
    squared = slenderness**2
    return float(0.658**squared if slenderness <= AISC_ELASTIC_FROM else 0.877 / squared)


def web_buckling_factor(slenderness: float) -> float:
    """Return ρ of EN 1993-1-8, 6.2.6.2, for a column's web in transverse compression."""
    return 1.0 if slenderness <= WEB_BUCKLES_FROM else (slenderness - 0.2) / slenderness**2

"""The bend radii and stress-strain curves of a cold-formed sheet of which only the grade is known."""

import math

from shelljoint.model.materials import PROOF_STRAIN, Material, Point

_FLAT_EXPONENT, _BEND_EXPONENT = 7.6, 7.0  # of Ramberg and Osgood; the means of Gardner and Yun (2018)
_BELOW_PROOF = (0.5, 0.6, 0.68, 0.75, 0.81, 0.86, 0.9, 0.94, 0.97, 1.0)  # of fy; elastic up to the first
_ABOVE_PROOF = (0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0)  # of the way from fy to fu
_LARGEST_RADIUS = 7  # in thicknesses; the rule for cold work of forming does not cover wider bends
LEAST_STRENGTH_RATIO = 1.2  # the least fu/fy for which AISI S100 allows that rule


def usual_radius(thickness: float) -> float:
    """Return the inside radius in mm of a bend in steel framing (AISI S201)."""
    return max(3 / 32 * 25.4 - thickness / 2, 1.5 * thickness)


def is_grade_only(material: Material) -> bool:
    return material.points is None and material.Et is None


def flat_table(material: Material) -> tuple[Point, ...]:
    """Return (true stress, plastic strain) for the flat walls."""
    fy = material.yield_stress
    return _rounded_table(material.E, fy, material.fu or _usual_strength(fy), _FLAT_EXPONENT)


def bend_table(material: Material, radius_ratio: float) -> tuple[Point, ...]:
    """Return the same for a bend whose inside radius is `radius_ratio` thicknesses (AISI S100, A3.3.2)."""
    fy = material.yield_stress
    ratio = min((material.fu or _usual_strength(fy)) / fy, 2.0)
    Bc = 3.69 * ratio - 0.819 * ratio**2 - 1.79
    m = 0.192 * ratio - 0.068
    hardened = fy * Bc / max(radius_ratio, 1) ** m
    if radius_ratio > _LARGEST_RADIUS or hardened <= fy:
        return flat_table(material)
    return _rounded_table(material.E, hardened, _usual_strength(hardened), _BEND_EXPONENT)


def is_past_hardening_rule(material: Material, radius_ratio: float) -> bool:
    """Tell whether a bend is hardened although AISI S100 would not count on it, for lack of ductility."""
    fy = material.yield_stress
    is_hardened = bend_table(material, radius_ratio) != flat_table(material)
    return is_hardened and (material.fu or _usual_strength(fy)) / fy < LEAST_STRENGTH_RATIO


def _usual_strength(fy: float) -> float:
    """Return fu in MPa (Gardner and Yun, 2018)."""
    return fy * (1 + (130 / fy) ** 1.4)


def _rounded_table(E: float, fy: float, fu: float, n: float) -> tuple[Point, ...]:
    """Return the two-stage Ramberg-Osgood curve of Gardner and Yun (2018), with fy as its 0.2 % proof stress."""
    curve = [(share * fy, share * fy / E + PROOF_STRAIN * share**n) for share in _BELOW_PROOF]
    proof_strain = curve[-1][1]
    proof_modulus = E / (1 + PROOF_STRAIN * n * E / fy)  # the tangent modulus at fy
    ultimate_strain = 0.6 * (1 - fy / fu)
    linear_part = (fu - fy) / proof_modulus
    curved_part = max(ultimate_strain - proof_strain - linear_part, 0)
    m = 1 + 3.3 * fy / fu
    for share in _ABOVE_PROOF if fu > fy else ():
        curve.append((fy + share * (fu - fy), proof_strain + share * linear_part + curved_part * share**m))
    true_curve = [(stress * (1 + strain), math.log1p(strain)) for stress, strain in curve]
    elastic_limit = true_curve[0][0]
    plastic_part = [(stress, strain - stress / E) for stress, strain in true_curve[1:]]
    return ((elastic_limit, 0.0), *plastic_part)

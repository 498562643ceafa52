"""The rules of extrapolation: how far from a toe the surface stress is read, and which stress that is."""

import math
from dataclasses import dataclass

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.options.fatigue import Extrapolation
from shelljoint.model.sections.tube_properties import HollowSection

_ON_AN_EDGE = (5.0, 15.0)  # mm; IIW's type b, since the stress along a plate's edge does not scale with its thickness
_CIDECT_NEAREST = 4.0  # mm
_WITHIN_60_DEGREES = -0.5  # the cosine of twice that angle

WORDS: dict[Extrapolation, str] = {
    "cidect": "the stress across the toe, by CIDECT Design Guide 8",
    "iiw-linear": "the principal stress within 60° of the toe's normal, from 0.4 t and 1.0 t, by IIW",
    "iiw-quadratic": "the principal stress within 60° of the toe's normal, from 0.4 t, 0.9 t and 1.4 t, by IIW",
    "dnv": "the largest principal stress, from the points of DNV-RP-C203",
}


@dataclass(frozen=True)
class Site:
    """What a rule needs to know of the stations of one toe."""

    thickness: Floats  # of the wall on which the toe lies
    brace: HollowSection | None  # both are given only where a tube stands on a tube
    chord: HollowSection | None
    is_on_the_brace: bool
    crown_share: Floats  # 1 where the toe faces along the chord, and 0 where it faces round it
    is_on_an_edge: bool = False


def distances(rule: Extrapolation, site: Site) -> Floats:
    """Return the distances in mm from the toe, as (stations, 2 or 3)."""
    t, brace, chord = site.thickness, site.brace, site.chord
    if site.is_on_an_edge:
        return np.tile(_ON_AN_EDGE, (len(t), 1))
    is_circular = brace and chord and brace.circular and chord.circular
    if rule == "cidect" and brace and chord:
        nearest = np.maximum(0.4 * t, _CIDECT_NEAREST)
        if not is_circular:
            return nearest[:, None] + np.outer(t, [0, 0.5, 1])
        return np.column_stack([nearest, np.maximum(_furthest(site, saddle=0.09), nearest + 0.6 * t)])
    if rule == "dnv" and brace and is_circular:
        nearest = np.full(len(t), 0.2 * math.sqrt(brace.b / 2 * brace.thickness))
        # On a stocky chord the two points would nearly coincide at the saddle, so they are kept 0.3 t apart.
        return np.column_stack([nearest, np.maximum(_furthest(site, saddle=math.pi / 36), nearest + 0.3 * t)])
    return np.outer(t, {"iiw-linear": (0.4, 1.0), "dnv": (0.5, 1.5)}.get(rule, (0.4, 0.9, 1.4)))


def _furthest(site: Site, saddle: float) -> Floats:
    """Return the far point's distance between circular tubes. At the chord's saddle it is `saddle` times r0."""
    assert site.brace and site.chord
    r0, t0, r1, t1 = site.chord.b / 2, site.chord.thickness, site.brace.b / 2, site.brace.thickness
    if site.is_on_the_brace:
        return np.full(len(site.thickness), 0.65 * math.sqrt(r1 * t1))
    crown = 0.4 * (r0 * t0 * r1 * t1) ** 0.25
    return site.crown_share * crown + (1 - site.crown_share) * saddle * r0


def weights(at: Floats) -> Floats:
    """Return the weights that extrapolate to the toe from the distances `at`, by a line or a parabola (Lagrange)."""
    others = [np.delete(at, point, axis=1) for point in range(at.shape[1])]
    return np.column_stack([(rest / (rest - at[:, [point]])).prod(axis=1) for point, rest in enumerate(others)])


def hot_spot_stress(rule: Extrapolation, components: Floats) -> Floats:
    """Return the stress with its sign, from those (..., 3) across the toe, along it, and in shear."""
    across, along, shear = np.moveaxis(components, -1, 0)
    if rule == "cidect":
        return across
    mean, radius = (across + along) / 2, np.hypot((across - along) / 2, shear)
    first, second = mean + radius, mean - radius
    if rule != "dnv":
        turn = (across - along) / 2 / np.maximum(radius, 1e-30)  # the cosine of twice the angle to the first
        first = np.where(turn >= _WITHIN_60_DEGREES, first, across)
        second = np.where(-turn >= _WITHIN_60_DEGREES, second, across)
    return np.where(np.abs(first) >= np.abs(second), first, second)

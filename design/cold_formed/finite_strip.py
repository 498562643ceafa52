"""Elastic buckling of a thin-walled section in uniform compression, by finite strips (cufsm-rs). Loads are in N."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import cufsm_rs
import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.kinds.stub import Channel
from shelljoint.model.materials import Material
from shelljoint.model.sections.channel_walls import Arrangement, Point, Wall, walls_of
from shelljoint.model.sections.open_section import OpenSection
from shelljoint.model.sections.overall_buckling import overall_loads

_STRIPS = 6  # across the widest wall
_LENGTHS = 56
_TERMS = 4  # on each side of the natural number of half-waves
_MODES = 30
_MANY_WAVES = 15  # from here on, fixing the ends adds about 1 % or less


class Buckle(NamedTuple):
    half_wavelength: float
    load: float
    is_minimum: bool  # False if the curve has no minimum for this mode, and is read at the pure mode's length


@dataclass(frozen=True)
class Signature:
    """The lowest buckling load of one half-wave between pinned ends, against its length."""

    strips: cufsm_rs.Model
    area: float
    half_wavelengths: Floats
    loads: Floats
    local: Buckle
    distortional: Buckle | None  # None without lips


def signature_of(channel: Channel, material: Material, arrangement: Arrangement = "single") -> Signature:
    """Return the signature curve of one channel, or of two with their touching walls merged."""
    strips = _strips(walls_of(channel, arrangement), material)
    size = max(channel.web, *channel.flanges)
    lengths = np.geomspace(size / 8, 60 * size, _LENGTHS)
    loads = _loads(strips, lengths)
    dips = [i for i in range(1, _LENGTHS - 1) if loads[i - 1] > loads[i] <= loads[i + 1]]
    minima = [_refined(strips, lengths[i - 1], lengths[i + 1]) for i in dips]

    # A minimum belongs to the pure mode, local (L) or distortional (D), whose half-wavelength is nearest to its own.
    # Pure modes need sharp corners and an unbranched section, so those of one channel are used.
    sharp = _strips(walls_of(channel.model_copy(update={"radius": 0.0})), material)
    spaces = "LD" if channel.lip else "L"
    pure_lengths = [float(lengths[np.argmin(_loads(sharp, lengths, space))]) for space in spaces]

    def nearest_pure_length(minimum: Buckle) -> float:
        return min(pure_lengths, key=lambda length: abs(math.log(minimum.half_wavelength / length)))

    buckles = []
    for length in pure_lengths:
        minima_of_mode = [minimum for minimum in minima if nearest_pure_length(minimum) == length]
        at_pure_length = Buckle(length, float(_loads(strips, np.array([length]))[0]), is_minimum=False)
        buckles.append(min(minima_of_mode, key=lambda minimum: minimum.load, default=at_pure_length))
    area = cufsm_rs.section_properties(strips).A
    return Signature(strips, area, lengths, loads, buckles[0], buckles[1] if channel.lip else None)


def fixed_end_loads(signature: Signature, length: float) -> tuple[float, float | None]:
    """Return the local and the distortional buckling load of a member with both ends fixed."""
    local, distortional = signature.local, signature.distortional
    return _fixed_local(signature, local, length), distortional and _fixed_distortional(signature, distortional, length)


def global_load(signature: Signature, material: Material, effective_length: float) -> float:
    """Return the lowest flexural or flexural-torsional buckling load of the undistorted section."""
    return overall_loads(OpenSection.of_strips(signature.strips), material, effective_length, effective_length).lowest


def _terms(buckle: Buckle, length: float) -> list[int]:
    """Return the longitudinal series terms for fixed ends, or none if the member is too long for fixity to matter."""
    waves = round(length / buckle.half_wavelength)
    return list(range(max(1, waves - _TERMS), waves + _TERMS + 1)) if waves < _MANY_WAVES else []


def _fixed_local(signature: Signature, buckle: Buckle, length: float) -> float:
    terms = _terms(buckle, length)
    # Fixing the ends cannot lower a buckling load, so a load below the pinned one belongs to another mode.
    return max(_lowest_fixed(signature, length, terms), buckle.load) if terms else buckle.load


def _fixed_distortional(signature: Signature, buckle: Buckle, length: float) -> float:
    """Return the distortional buckling load with fixed ends, as a weighted mean of the lowest modes' loads.

    Fixed ends mix distortional and local buckling, and picking one mixed mode would make the load jump as the section
    changes. So each mode, from the lowest up, counts by how distortional it is, until they add up to one whole mode.
    """
    if not (terms := _terms(buckle, length)):
        return buckle.load
    pinned = cufsm_rs.strip(signature.strips, np.array([buckle.half_wavelength]), neigs=1).mode_shape(0, 0)
    pure = _share_at_edges(signature.strips, pinned, np.eye(1))
    fixed = cufsm_rs.strip(signature.strips, np.array([length]), terms, "C-C", neigs=_MODES)
    loads = np.asarray(fixed.load_factors[0])
    products = _term_products(terms)
    shares = np.array([_share_at_edges(signature.strips, fixed.mode_shape(0, i), products) for i in range(len(loads))])
    likeness = (shares / pure) ** 2
    # Average where the running sum lies between 1/4 and 3/4. If it falls short, the highest mode makes up the rest.
    reached = np.clip([0, *np.cumsum(likeness)[:-1], 1], 0.25, 0.75)
    load = float(np.diff(reached) @ loads / 0.5)
    one_wave = _lowest_fixed(signature, length, [1])  # an upper bound, from too few terms
    return max(min(load, one_wave), buckle.load)


def _lowest_fixed(signature: Signature, length: float, terms: list[int]) -> float:
    return float(cufsm_rs.strip(signature.strips, np.array([length]), terms, "C-C", neigs=1).curve[0])


def _term_products(terms: list[int]) -> Floats:
    """Return 8/L times the integrals of the products of the terms sin(m pi y/L) sin(pi y/L)."""
    m = np.array(terms)
    return np.diag(np.where(m == 1, 3.0, 2.0)) - (abs(m[:, None] - m) == 2)


def _share_at_edges(strips: cufsm_rs.Model, shape: cufsm_rs.ModeShape, products: Floats) -> float:
    """Return a mode's squared movement at the free edges over that of the whole section. It is small if it is local."""
    _, ends = np.unique(np.asarray(strips.elem)[:, 1:3], return_inverse=True)
    ends = ends.reshape(-1, 2)  # the two nodes of each strip, counted from 0
    places = np.asarray(strips.node)[:, 1:3]
    u, w = np.atleast_2d(shape.u, shape.w)
    movement = (u * (products @ u) + w * (products @ w)).sum(axis=0)
    widths = np.linalg.norm(places[ends[:, 0]] - places[ends[:, 1]], axis=1)  # so that a bend's nodes count little
    is_edge = np.bincount(ends.ravel()) == 1
    return float(movement[is_edge].sum() / (widths @ movement[ends].mean(axis=1)))


def _strips(walls: list[Wall], material: Material) -> cufsm_rs.Model:
    """Return the strips under a load of 1 N."""
    widest = max(wall.width for wall in walls)
    stress = 1 / sum(wall.width * wall.thickness for wall in walls)
    numbers: dict[Point, int] = {}
    elements = []
    for wall in walls:
        fewest = 2 if wall.width > 3 * wall.thickness else 1
        count = max(math.ceil(_STRIPS * wall.width / widest), fewest)
        inner_points = np.linspace(wall.start, wall.end, count + 1)[1:-1].tolist()
        points = [wall.start, *map(tuple, inner_points), wall.end]
        nodes = [numbers.setdefault(point, len(numbers)) for point in points]
        elements += [{"i": i, "j": j, "t": wall.thickness} for i, j in pairwise(nodes)]
    places = [{"x": x, "z": y, "stress": stress} for x, y in numbers]
    return cufsm_rs.Model.from_dicts(places, elements, E=material.E, nu=material.nu)


def _loads(strips: cufsm_rs.Model, lengths: Floats, space: str | None = None) -> Floats:
    # One length at a time: given several, the library spreads them over every core.
    return np.array([cufsm_rs.strip(strips, [length], neigs=1, spaces=space).curve[0] for length in lengths])


def _refined(strips: cufsm_rs.Model, low: float, high: float) -> Buckle:
    lengths = np.geomspace(low, high, 11)
    loads = _loads(strips, lengths)
    return Buckle(float(lengths[np.argmin(loads)]), float(loads.min()), is_minimum=True)

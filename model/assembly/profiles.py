"""The mid-lines of walls, as straight pieces and arcs in the plane of a section."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.kinds.stub import Channel
from shelljoint.model.sections.tube_properties import HollowSection


@dataclass(frozen=True)
class Profile:
    """A line whose normal points to the right of its heading, and so out of a tube, round which it turns left.

    Places on it are given by `u`, the length from its start.
    """

    start: tuple[float, float]
    heading: float  # radians from the section's first axis
    pieces: tuple[tuple[float, float], ...]  # the length of each, and its curvature
    is_closed: bool = False

    @cached_property
    def stations(self) -> Floats:
        """Where the pieces start and end."""
        return np.append(0.0, np.cumsum([length for length, _ in self.pieces]))

    @property
    def length(self) -> float:
        return float(self.stations[-1])

    @property
    def corners(self) -> list[tuple[float, float]]:
        """The span of each arc between flats. A circle has none."""
        spans = zip(pairwise(self.stations.tolist()), self.pieces, strict=True)
        return [span for span, (_, curvature) in spans if curvature and len(self.pieces) > 1]

    @cached_property
    def _starts(self) -> tuple[np.ndarray, np.ndarray]:
        """The place and the unit tangent at the start of each piece, as complex numbers."""
        places, tangents = [complex(*self.start)], [np.exp(1j * self.heading)]
        for length, curvature in self.pieces:
            places.append(places[-1] + tangents[-1] * _advance(np.array(length), np.array(curvature)))
            tangents.append(tangents[-1] * np.exp(1j * curvature * length))
        return np.array(places), np.array(tangents)

    def at(self, u: Floats, out: Floats | float = 0.0) -> Floats:
        """Return the points (..., 2) that lie `out` along the normal. An open line goes on past its ends."""
        u = np.mod(u, self.length) if self.is_closed else np.asarray(u)
        piece = np.searchsorted(self.stations[1:-1], u)
        along, curvature = u - self.stations[piece], np.array(self.pieces)[piece, 1]
        places, tangents = (values[piece] for values in self._starts)
        found = places + tangents * (_advance(along, curvature) - 1j * out * np.exp(1j * curvature * along))
        return np.stack([found.real, found.imag], axis=-1)

    def nearest(self, points: Floats) -> tuple[Floats, Floats]:
        """Return `u` and `out` of points (..., 2)."""
        given = points[..., 0] + 1j * points[..., 1]
        best, u, out = np.full(given.shape, np.inf), np.zeros(given.shape), np.zeros(given.shape)
        for index, (length, curvature) in enumerate(self.pieces):
            start, tangent = (values[index] for values in self._starts)
            along, beside = _beside_piece((given - start) / tangent, length, curvature)
            distance = np.hypot(along - along.clip(0, length), beside)
            is_abreast = np.abs(along - length / 2) <= length / 2 + 1e-9
            is_nearer = (distance < best) & (is_abreast | (not curvature))  # past its ends, an arc's flats are nearer
            best = np.where(is_nearer, distance, best)
            u = np.where(is_nearer, self.stations[index] + along, u)
            out = np.where(is_nearer, beside, out)
        return u, out

    def widened(self, by: float) -> "Profile":
        """Return the line that lies this far along the normal."""
        pieces = tuple((length * (1 + k * by), k / (1 + k * by)) for length, k in self.pieces)
        y, z = self.at(np.zeros(1), by)[0].tolist()
        return Profile((y, z), self.heading, pieces, self.is_closed)

    def towards(self, angle: float) -> float:
        """Return the `u` at which a closed line lies in this direction, in radians from the first axis."""
        u = np.linspace(0, self.length, 2881)
        y, z = self.at(u).T
        bearings = np.unwrap(np.arctan2(z, y))
        return float(np.interp(bearings[0] + (angle - bearings[0]) % (2 * math.pi), bearings, u))


def _advance(along: np.ndarray, curvature: np.ndarray) -> np.ndarray:
    """Return the chord of an arc that sets out along the real axis."""
    half_turn = curvature * along / 2
    return along * np.sinc(half_turn / math.pi) * np.exp(1j * half_turn)


def _beside_piece(local: np.ndarray, length: float, curvature: float) -> tuple[Floats, Floats]:
    if not curvature:
        return local.real, -local.imag
    radius = 1 / curvature
    from_the_middle = (local - 1j * radius) * 1j * np.exp(-0.5j * length / radius)
    return length / 2 + radius * np.angle(from_the_middle), np.abs(from_the_middle) - radius


def flat(first: tuple[float, float], last: tuple[float, float]) -> Profile:
    step = complex(*last) - complex(*first)
    return Profile(first, float(np.angle(step)), ((abs(step), 0.0),))


def tube(section: HollowSection) -> Profile:
    """Return a tube's mid-line, from the middle of the face at -y. The depth is along y, and the width along z."""
    depth, width = section.h - section.thickness, section.b - section.thickness
    radius = section.outer_radius - section.thickness / 2
    if section.circular:
        return Profile((-radius, 0.0), -math.pi / 2, ((2 * math.pi * radius, 1 / radius),), is_closed=True)
    corner = math.pi / 2 * radius, 1 / radius
    face, side = width - 2 * radius, depth - 2 * radius
    pieces = (face / 2, 0.0), corner, (side, 0.0), corner, (face, 0.0), corner, (side, 0.0), corner, (face / 2, 0.0)
    return Profile((-depth / 2, 0.0), -math.pi / 2, pieces, is_closed=True)


def channel(section: Channel) -> Profile:
    """Return a channel's mid-line about its centroid, with the web along y and the flanges towards +z."""
    t, flange = section.thickness, section.flanges[0]
    radius = max(section.inside_radius, t / 2) + t / 2
    bend = math.pi / 2 * radius, 1 / radius
    taken = radius + t / 2  # the length that a bend takes from an outside dimension
    half = [(flange - taken * (2 if section.lip else 1), 0.0), bend]
    if section.lip:
        half[:0] = [(max(section.lip - taken, t / 10), 0.0), bend]
    pieces = (*half, (section.web - 2 * taken, 0.0), *half[::-1])
    heading = math.pi if section.lip else -math.pi / 2
    shares = (np.arange(2000) + 0.5) / 2000
    uncentred = Profile((0.0, 0.0), heading, pieces)
    y, z = uncentred.at(shares * uncentred.length).mean(axis=0).tolist()
    return Profile((-y, -z), heading, pieces)

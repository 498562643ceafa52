"""Follows a part's surface away from a toe, and finds how far that surface is free."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.layout import Layout
from shelljoint.model.assembly.parts import unit
from shelljoint.model.assembly.walls import TOUCHING, Wall
from shelljoint.model.fe import Floats, Ints, Toe

_STEPS = 4  # between two points of a path, so that it stays straight on a curved wall
_TRIED = np.arange(1, 41) / 40  # shares of a path at which it may be blocked
_TURNS = np.radians([15, -15, 30, -30, 45, -45])
_OFF_THE_FACE = 0.1  # of the thickness; a toe that is further from it is on an edge, or hangs over one
_PIECES = 8  # into which the stretch between two stations of a fillet is cut


@dataclass(frozen=True, eq=False)
class Paths:
    """A path over the part's surface from each station of a toe."""

    toe: Toe
    body: Body

    @cached_property
    def _wall_numbers(self) -> Ints:
        return np.argmin([np.abs(wall.to_steel(self.toe.points)) for wall in self.body.walls], axis=0)

    @property
    def thickness(self) -> Floats:
        return np.array([wall.thickness for wall in self.body.walls])[self._wall_numbers]

    @property
    def is_on_a_face(self) -> np.ndarray:
        out = np.choose(self._wall_numbers, [wall.locate(self.toe.points)[1] for wall in self.body.walls])
        return (np.abs(np.abs(out) / self.thickness - 0.5) < _OFF_THE_FACE) | self.toe.is_on_an_edge

    def share_on_the_part(self, lengths: Floats) -> Floats:
        """Return the share of each path that comes before an edge of the part.

        The welded edge is bevelled, so a path may start outside the steel. It has left only if it comes no nearer.
        """
        points, _, _ = self.at(np.outer(lengths, np.append(0, _TRIED)), steps=1)
        outside = self.body.to_steel(points)
        has_left = (outside[:, 1:] > TOUCHING) & (np.diff(outside) > -1e-6)
        return np.cumprod(~has_left, axis=1).mean(axis=1)

    def clear_of_edges(self, lengths: Floats) -> "Paths":
        """Return the paths, each turned by the least angle that keeps it on its part, as beside an acute corner."""
        short = np.flatnonzero(self.share_on_the_part(lengths) < 1)
        away = self.toe.away.copy()
        _, ahead, normals = (values[:, 0] for values in self.at(np.zeros((len(lengths), 1))))
        for turn in () if self.toe.is_on_an_edge else _TURNS:
            if len(short):
                turned = (np.cos(turn) * ahead + np.sin(turn) * np.cross(normals, ahead))[short]
                fits = Paths(replace(self.toe[short], away=turned), self.body).share_on_the_part(lengths[short]) == 1
                away[short[fits]] = turned[fits]
                short = short[~fits]
        return Paths(replace(self.toe, away=away), self.body)

    def at(self, distances: Floats, steps: int = _STEPS) -> tuple[Floats, Floats, Floats]:
        """Return the points (stations, distances, 3), and there the path's direction and the surface's normal."""
        found = np.zeros((3, *distances.shape, 3))
        for number, wall in enumerate(self.body.walls):
            own = self._wall_numbers == number
            start, away = self.toe.points[own], self.toe.away[own]
            if self.toe.is_on_an_edge:
                found[:, own] = _along_an_edge(wall, start, away, distances[own])
            elif own.any():
                found[:, own] = _over_a_face(wall, start, away, distances[own], steps)
        return found[0], found[1], found[2]


def _along_an_edge(wall: Wall, start: Floats, away: Floats, distances: Floats) -> Floats:
    points = start[:, None] + distances[..., None] * away[:, None]
    normals = unit(np.cross(away, wall.normal(wall.locate(start)[0])))
    is_inwards = wall.to_steel(points[:, 0] + normals) < wall.to_steel(points[:, 0] - normals)
    normals[is_inwards] *= -1
    return np.array(np.broadcast_arrays(points, away[:, None], normals[:, None]))


def _over_a_face(wall: Wall, point: Floats, direction: Floats, distances: Floats, steps: int) -> Floats:
    side, found = np.sign(wall.locate(point)[1]), []

    def on_the_face(near: Floats, heading: Floats) -> tuple[Floats, Floats, Floats]:
        uv = wall.locate(near)[0]
        normal = side[:, None] * wall.normal(uv)
        along_it = heading - (heading * normal).sum(axis=1, keepdims=True) * normal
        return wall.place(uv, side * wall.thickness / 2), unit(along_it), normal

    point, direction, normal = on_the_face(point, direction)
    for length in np.diff(distances, prepend=0.0).T:
        for _ in range(steps):
            point, direction, normal = on_the_face(point + length[:, None] / steps * direction, direction)
        found.append((point, direction, normal))
    return np.transpose(found, (1, 2, 0, 3))


class Obstacles:
    """The steel of every part, and the bands that the fillets cover."""

    def __init__(self, layout: Layout, toes: Sequence[Toe]) -> None:
        self._bodies = list(layout.bodies.values())
        self._bands: dict[str, tuple[KDTree, Floats]] = {}
        for part in {toe.part for toe in toes}:
            own = [toe for toe in toes if toe.part == part]
            centres = np.vstack([_divided((toe.points + toe.roots) / 2) for toe in own])
            legs = np.concatenate([_divided(np.linalg.norm(toe.points - toe.roots, axis=1)) for toe in own])
            self._bands[part] = KDTree(centres), legs / 2

    def room(self, paths: Paths, wanted: Floats) -> Floats:
        """Return how far each path is free of other steel, up to `wanted` in mm."""
        points, _, normals = paths.at(np.outer(wanted, _TRIED), steps=1)
        tree, half_legs = self._bands[paths.toe.part]
        apart, nearest = tree.query(points)
        is_covered = apart < half_legs[nearest] - TOUCHING
        for body in self._bodies:
            is_covered |= body.to_steel(points + TOUCHING * normals) < 0
        return wanted * np.cumprod(~is_covered, axis=1).mean(axis=1)


def _divided(values: Floats) -> Floats:
    between = np.linspace(values[:-1], values[1:], _PIECES, endpoint=False)
    return np.concatenate([between.reshape(-1, *values.shape[1:]), values[-1:]])

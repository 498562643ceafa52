"""Splits the outline of a wall into sides, each of which is welded, free, or one lip of the cut along a tube."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely

from shelljoint.meshing.assembly.charts import Chart
from shelljoint.meshing.assembly.line_drawing import as_pairs
from shelljoint.meshing.grids import graded
from shelljoint.model.assembly.walls import TOUCHING, Wall, turns_of
from shelljoint.model.fe import Floats

_CORNER = np.radians(28)
_ON_THE_CUT = 1e-3  # mm


@dataclass(frozen=True, eq=False)
class Loop:
    """A closed line of complex points, the first of which is repeated."""

    points: np.ndarray

    @cached_property
    def stations(self) -> Floats:
        return np.append(0.0, np.cumsum(np.abs(np.diff(self.points))))

    @property
    def length(self) -> float:
        return float(self.stations[-1])

    @property
    def is_a_hole(self) -> bool:
        return not shapely.LinearRing(as_pairs(self.points)).is_ccw

    def at(self, stations: Floats) -> np.ndarray:
        return np.interp(np.mod(stations, self.length), self.stations, self.points)


@dataclass(eq=False)
class Side:
    loop: Loop
    start: float
    end: float
    kind: Literal["welded", "free", "cut"]

    def divided(self, chart: Chart, turn: float, breaks: Iterable[float] = ()) -> np.ndarray:
        """Return its nodes, with the mid-side ones, so that no element turns by more than `turn` radians."""

        def size(stations: Floats) -> Floats:
            wanted = chart.sizes(as_pairs(self.loop.at(stations)))
            reach = np.minimum(wanted, self.end - self.start) / 2
            middle = stations.clip(self.start + reach, self.end - reach)
            before, here, after = (self.loop.at(middle + step * reach) for step in (-1, 0, 1))
            curvature = np.abs(np.angle((after - here) * np.conj(here - before))) / reach
            return np.minimum(wanted, np.maximum(turn / curvature.clip(1e-9), wanted / 8))

        return self.loop.at(graded([self.start, *breaks, self.end], size))

    @cached_property
    def line(self) -> shapely.LineString:
        inner = np.concatenate([self.loop.stations, self.loop.stations[1:] + self.loop.length])
        inner = inner[(inner > self.start) & (inner < self.end)]
        return shapely.LineString(as_pairs(self.loop.at(np.array([self.start, *inner, self.end]))))


def is_welded(wall: Wall, points: Floats) -> np.ndarray:
    """Tell which points of a wall's outline lie on something to which it is welded."""
    if wall.lap:
        return wall.is_lap_welded(wall.locate(points)[0])
    touching = [np.abs(cut.distance(points)) < TOUCHING for cut in wall.cuts if cut.weld]
    return np.any([np.zeros(len(points), dtype=bool), *touching], axis=0) & ~wall.is_hidden(points)


def sides_of(chart: Chart, ring: shapely.LinearRing, guides: Floats, snap: float) -> list[Side]:
    """Return the sides of a ring in order. A side also ends where the ring crosses a line u = one of `guides`."""
    loop = Loop(shapely.get_coordinates(shapely.remove_repeated_points(ring, 1e-6)) @ [1, 1j])
    turns = np.abs(turns_of(as_pairs(loop.points), min(snap, 1.0)))
    sharpest_first = np.argsort(-turns, kind="stable")
    corners = loop.stations[[index for index in sharpest_first if turns[index] > _CORNER]]
    lips = loop.stations[:-1][_ends_of_runs(_is_on_cut(chart, loop.points[:-1]))]
    breaks = _apart_round(loop, [], lips, _ON_THE_CUT)
    breaks = _apart_round(loop, breaks, [*corners, *_crossings(loop, guides)], snap)
    breaks = _apart_round(loop, breaks, _weld_ends(chart, loop), 3 * snap)
    if len(breaks) < 3:  # a hole
        breaks = _apart_round(loop, breaks, np.arange(4) / 4 * loop.length, loop.length / 8)
    spans = list(pairwise([*breaks, breaks[0] + loop.length]))
    middles = loop.at(np.mean(spans, axis=1))
    places = chart.place(as_pairs(middles))
    welded = is_welded(chart.wall, places)
    if chart.wall.lap:  # an edge in a plane of symmetry is no real edge, and has no weld
        welded = np.all([welded, *(cut.distance(places) > TOUCHING for cut in chart.wall.cuts)], axis=0)
    sides = []
    for (start, end), is_cut, is_weld in zip(spans, _is_on_cut(chart, middles), welded, strict=True):
        if is_cut:
            sides.append(Side(loop, start, end, "cut"))
        else:
            sides.append(Side(loop, start, end, "welded" if is_weld else "free"))
    return sides


def _ends_of_runs(flags: np.ndarray) -> np.ndarray:
    """Tell which points of a closed loop are the first or the last in a run of flagged ones."""
    has_both_neighbours = np.roll(flags, 1) & np.roll(flags, -1)
    return flags & ~has_both_neighbours


def _is_on_cut(chart: Chart, points: np.ndarray) -> np.ndarray:
    to_the_lips = np.abs(points.real[:, None] - [chart.first_u, chart.first_u + chart.period]).min(axis=1)
    return (to_the_lips < _ON_THE_CUT) & bool(chart.period)


def _apart_round(loop: Loop, kept: list[float], optional: Iterable[float], distance: float) -> list[float]:
    breaks = list(kept)
    for station in optional:
        apart = (np.array(breaks) - station + loop.length / 2) % loop.length - loop.length / 2
        if not (np.abs(apart) < distance).any():
            breaks.append(float(station) % loop.length)
    return sorted(breaks)


def _crossings(loop: Loop, guides: Floats) -> Floats:
    beside = loop.points.real[:, None] - guides
    step, guide = np.nonzero((beside[:-1] < 0) != (beside[1:] < 0))
    shares = beside[step, guide] / (beside[step, guide] - beside[step + 1, guide])
    return loop.stations[step] + shares * np.diff(loop.stations)[step]


def _weld_ends(chart: Chart, loop: Loop) -> Floats:
    """Return where an edge leaves its host without turning, as one does that overhangs."""
    stations = np.arange(0.0, loop.length, 1.0)
    welded = is_welded(chart.wall, chart.place(as_pairs(loop.at(stations))))
    return stations[_ends_of_runs(welded)]

"""Draws the edges that a wall's mesh follows: its outline, its corners, and rows of elements beside every weld.

A wall forms its yield lines at the toes of the welds. A mesh whose edges lie there can be coarse, and changes smoothly
with the joint's dimensions. An edge that has no room is left out, which costs accuracy there but never fails the mesh.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely

from shelljoint.meshing.assembly.charts import Chart
from shelljoint.meshing.assembly.line_drawing import LineDrawing, as_pairs
from shelljoint.meshing.assembly.outlines import Side, sides_of
from shelljoint.meshing.assembly.sizes import Density
from shelljoint.meshing.grids import apart, graded
from shelljoint.model.assembly.walls import TOUCHING
from shelljoint.model.fe import Floats

_SNAP = 0.3  # of the first row's width, or of a thickness if that is less
_SHORTEST_IN_A_CORNER = 0.4  # of an element's width round it
_NARROWEST = 0.27  # thicknesses, of an element round a corner, since it runs the whole length of the tube
_ROUND_A_BOLT = np.radians(50)  # so that a hole has eight sides
_SHARE_OF_A_GAP = 1 / 3  # that the rows beside one weld may take


@dataclass(frozen=True, eq=False)
class Trace:
    """A weld's toe or root on its host, as the nodes of a line of elements in space."""

    part: str
    points: Floats
    outwards: Floats | None  # away from the weld, if rows of elements are wanted on that side
    roots: Floats | None = None  # the other edge of the band that the weld covers


Segments = np.ndarray  # (segments, 3) complex points: first, middle and last


class WallEdges:
    """`drawing` is the result, and `welded` lists the edges of its outline that are welded, in their direction."""

    def __init__(self, chart: Chart, traces: list[Trace], density: Density) -> None:
        wall = chart.wall
        self._chart, self._density = chart, density
        self._row = density.first_row * wall.thickness
        snap = min(_SNAP * min(1.5 * self._row, wall.thickness), 0.25 * chart.sizing.sizes.min(initial=np.inf))
        self.drawing = LineDrawing(snap)
        self._turn = 2 * np.pi / density.round_a_foot * 1.3  # radians: the most by which one element's side may curve
        self.welded: list[tuple[int, int]] = []
        self._corners = self._corner_guides(traces)
        guides = np.ravel(self._corners)
        self._sides = [
            [sides_of(chart, ring, guides, snap) for ring in (polygon.exterior, *polygon.interiors)]
            for polygon in chart.polygons
        ]
        self._nodes = {side: side.divided(chart, self._turn) for side in self._all_sides if side.kind == "welded"}
        wanted = self._fitted(np.vstack([np.zeros((0, 3)), *self._rows_beside(traces), *self._own_rows()]))
        self._wanted_points = wanted[:, [0, 2]].ravel()
        self._divide_free_sides()
        self._divide_the_cut()
        self._draw_outlines()
        self._steel = shapely.union_all([polygon.buffer(0) for polygon in self.drawing.polygons()])
        shapely.prepare(self._steel)
        for guides in self._corners:
            self._draw_corner(guides)
            wanted = self._stopped_at(guides, wanted)
        for first, middle, last in wanted:
            self.drawing.try_edge(first, middle, last, self._steel)

    @property
    def _all_sides(self) -> list[Side]:
        return [side for outline in self._sides for loop in outline for side in loop]

    def _elements_round_a_corner(self, traces: list[Trace]) -> int:
        """Where hot spots are read in a corner, its elements must be as narrow as the rows that they replace."""
        wall, density = self._chart.wall, self._density
        if not density.rows_on_the_part or not traces or not wall.profile.corners:
            return density.round_a_corner
        toes = wall.locate(np.vstack([trace.points for trace in traces]))[0][:, :1]
        starts, ends = np.transpose(wall.profile.corners)
        if not ((toes > starts - wall.thickness) & (toes < ends + wall.thickness)).any():
            return density.round_a_corner
        outer_length = float((ends - starts).max()) + np.pi / 4 * wall.thickness
        return max(density.round_a_corner, round(outer_length / max(self._row, _NARROWEST * wall.thickness)))

    def _corner_guides(self, traces: list[Trace]) -> list[Floats]:
        """Return, for each rounded corner, the u of the lines that bound its elements."""
        chart, count = self._chart, self._elements_round_a_corner(traces)
        guides = [np.linspace(start, end, count + 1) for start, end in chart.wall.profile.corners]
        return [lines - lines[0] + chart.from_wall(np.array([lines[0], 0.0]))[0] for lines in guides]

    def _on_chart(self, points: Floats) -> np.ndarray:
        """Return a line of points in space without a jump at the cut; NaN for those that are not on this wall."""
        chart, wall = self._chart, self._chart.wall
        uv, out = wall.locate(points)
        flat = chart.from_wall(uv)
        if chart.period:
            flat[:, 0] = np.unwrap(flat[:, 0], period=chart.period)
        return np.where(np.abs(out) < wall.thickness / 2 + 3 * TOUCHING, flat @ [1, 1j], np.nan)

    def _rows_beside(self, traces: list[Trace]) -> list[Segments]:
        """Return the toes first, then the rows beside them, and last the rungs between those."""
        toes = [self._on_chart(trace.points) for trace in traces]
        lines, rows, rungs = [_segments(toe) for toe in toes], [], []
        for trace, toe in zip(traces, toes, strict=True):
            if trace.roots is not None:
                rungs.append(_rungs(toe, self._near(self._on_chart(trace.roots), toe)))
            if trace.outwards is None:
                continue
            away = self._near(self._on_chart(trace.points + 0.1 * trace.outwards), toe) - toe
            away = np.exp(1j * np.angle(away))
            others = [line for other, line in zip(traces, lines, strict=True) if other.part != trace.part]
            widths = self._widths(self._density.rows)
            squeezed = np.minimum(1, _SHARE_OF_A_GAP * self._clearance(toe, others) / widths[-1])
            for inner, outer in pairwise([toe, *(toe + width * squeezed * away for width in widths)]):
                rows.append(_segments(outer))
                rungs.append(_rungs(inner, outer))
        return [*lines, *rows, *rungs]

    def _widths(self, rows: int) -> Floats:
        """Return how far from a toe each row ends."""
        return np.cumsum(self._row * self._density.widening ** np.arange(rows))

    def _near(self, line: np.ndarray, other: np.ndarray) -> np.ndarray:
        """Return the line moved by whole turns round the tube, to lie beside the other."""
        period = self._chart.period
        return line + period * np.round((other - line).real / period) if period else line

    def _clearance(self, toe: np.ndarray, others: list[Segments]) -> Floats:
        segments = np.vstack([np.zeros((0, 3)), *others])
        if not len(segments):
            return np.full(len(toe), np.inf)
        turns = np.array([-1, 0, 1]) * self._chart.period
        lines = shapely.multilinestrings(as_pairs(np.vstack([segments + turn for turn in turns])))
        return shapely.distance(lines, shapely.points(as_pairs(np.nan_to_num(toe))))

    def _own_rows(self) -> list[Segments]:
        """Return the toes of the wall's own welds, and any rows beyond them, with the rungs between."""
        wall, rows, rungs = self._chart.wall, [], []
        for nodes in self._nodes.values():
            points = self._chart.place(as_pairs(nodes))
            cuts = [cut for cut in wall.cuts if cut.weld]
            nearest = min(cuts, key=lambda cut: np.abs(cut.distance(points)).mean()).weld if cuts else None
            width = max(nearest.leg if nearest else 0.0, self._row)
            tangents = np.gradient(nodes, edge_order=2)
            inwards = 1j * tangents / np.abs(tangents)
            widths = width + np.append(0.0, self._widths(self._density.rows_on_the_part))
            for inner, outer in pairwise([nodes, *(nodes + each * inwards for each in widths)]):
                rows.append(_segments(outer))
                rungs.append(_rungs(inner, outer))
        return [*rows, *rungs]

    def _fitted(self, segments: Segments) -> Segments:
        """Return the segments on the chart, split where they cross the tube's cut or the lines of its corners."""
        chart, guides = self._chart, np.ravel(self._corners)
        if chart.period:
            turns = np.floor((segments[:, :1].real - chart.first_u) / chart.period)
            segments = segments - turns * chart.period
            guides = np.append(guides, [chart.first_u, chart.first_u + chart.period])
        pieces = np.array([piece for segment in segments for piece in _split(segment, guides)]).reshape(-1, 3)
        if chart.period:
            pieces -= np.floor((pieces[:, 1:2].real - chart.first_u) / chart.period) * chart.period
        return pieces

    def _divide_free_sides(self) -> None:
        snap = self.drawing.snap
        u = self._wanted_points.real
        is_in_a_corner = np.zeros(len(u), dtype=bool)
        for guides in self._corners:
            is_in_a_corner |= (u > guides[0]) & (u < guides[-1])
        points = shapely.points(as_pairs(self._wanted_points[~is_in_a_corner]))  # a corner has a grid of its own
        for side in (side for side in self._all_sides if side.kind == "free"):
            on_the_side = points[shapely.dwithin(side.line, points, snap)]
            wanted = side.start + shapely.line_locate_point(side.line, on_the_side)
            breaks = apart([side.start, side.end], wanted.tolist(), snap)[1:-1]
            is_a_bolts_hole = self._chart.sizing.is_drilled and side.loop.is_a_hole
            turn = max(self._turn, _ROUND_A_BOLT) if is_a_bolts_hole else self._turn
            self._nodes[side] = side.divided(self._chart, turn, [] if is_a_bolts_hole else breaks)

    def _levels(self, guides: Floats, spans: list[tuple[float, float]], least: float) -> Floats:
        """Return the v of the nodes that lines at these u share, so that the elements between them are square."""
        snap, wanted = self.drawing.snap, self._wanted_points
        is_near = np.abs(wanted.real[:, None] - guides).min(axis=1, initial=np.inf) < snap
        low, high = np.min(spans), np.max(spans)
        levels = [level for level in (*wanted.imag[is_near], *np.ravel(spans)) if low < level < high]

        def size(v: Floats) -> Floats:
            return np.min([self._chart.sizes(np.column_stack([np.full(len(v), u), v])) for u in guides], axis=0)

        return graded(apart([low, high], levels, least), size)[::2]

    def _line_of_nodes(self, first: complex, last: complex, levels: Floats) -> np.ndarray:
        low, high = sorted((first.imag, last.imag))
        inner = levels[(levels > low + self.drawing.snap) & (levels < high - self.drawing.snap)]
        in_order = inner if first.imag < last.imag else inner[::-1]
        return np.array([first, *(first.real + 1j * in_order), last])

    def _divide_the_cut(self) -> None:
        lips = {side: side.loop.at(np.array([side.start, side.end])) for side in self._all_sides if side.kind == "cut"}
        if lips:
            guides = self._chart.first_u + np.array([0, self._chart.period])
            levels = self._levels(guides, [(first.imag, last.imag) for first, last in lips.values()], self.drawing.snap)
            for side, (first, last) in lips.items():
                corners = self._line_of_nodes(first, last, levels)
                self._nodes[side] = np.interp(np.arange(2 * len(corners) - 1) / 2, np.arange(len(corners)), corners)

    def _draw_outlines(self) -> None:
        self.drawing.outlines = [[self._draw_loop(loop) for loop in outline] for outline in self._sides]

    def _draw_loop(self, sides: list[Side]) -> list[int]:
        segments = [(segment, side.kind) for side in sides for segment in _segments(self._nodes[side])]
        corners = [self.drawing.add_point(first) for (first, _, _), _ in segments]
        following = np.roll(corners, -1).tolist()
        for (segment, kind), start, end in zip(segments, corners, following, strict=True):
            first, middle, last = segment
            self.drawing.add_edge(start, end, middle - (first + last) / 2)
            if kind == "welded":
                self.welded.append((start, end))
        return corners

    def _draw_corner(self, guides: Floats) -> None:
        """Draw a rounded corner as a grid, since a skew element on so tight a curve would fold."""
        region = shapely.MultiPolygon(self._chart.polygons)
        width = float(guides[1] - guides[0])
        lines = [region.intersection(shapely.LineString([(u, -1e6), (u, 1e6)])) for u in guides]
        pieces = [
            piece.bounds for line in lines for piece in shapely.get_parts(line) if piece.length > self.drawing.snap
        ]
        if not pieces:
            return
        least = max(self.drawing.snap, _SHORTEST_IN_A_CORNER * width)
        levels = self._levels(guides, [(low, high) for _, low, _, high in pieces], least)
        rungs = shapely.linestrings([[(guides[0], v), (guides[-1], v)] for v in levels])
        is_inside = shapely.contains(region, shapely.buffer(rungs, 0.01))
        is_near_an_edge = shapely.dwithin(region.boundary, rungs, least / 2)
        is_whole = is_inside & ~is_near_an_edge
        for u, low, _, high in pieces:
            is_clear = np.minimum(levels - low, high - levels) > 2.5 * (guides[-1] - guides[0])
            nodes = self._line_of_nodes(complex(u, low), complex(u, high), levels[is_whole | is_clear])
            for first, last in pairwise(nodes):
                self.drawing.try_edge(first, (first + last) / 2, last, self._steel)
        for (a, b), v in product(pairwise(guides), levels):
            if all(self.drawing.point_near(complex(u, v)) is not None for u in (a, b)):
                self.drawing.try_edge(complex(a, v), complex((a + b) / 2, v), complex(b, v), self._steel)

    def _stopped_at(self, guides: Floats, segments: Segments) -> Segments:
        """Return the segments outside a corner. An end that reaches the corner is moved to its nearest node."""
        snap, drawn = self.drawing.snap, self.drawing.points
        middle_u = segments[:, 1].real
        is_outside = (middle_u < guides[0] - snap / 2) | (middle_u > guides[-1] + snap / 2)
        segments = segments[is_outside]
        for u in guides[[0, -1]]:
            nodes = drawn[np.abs(drawn.real - u) < snap]
            if not len(nodes):
                continue
            ends = segments[:, [0, 2]]
            nearest = nodes[np.abs(ends[..., None] - nodes).argmin(axis=-1)]
            moves = nearest - ends
            reaches_the_corner = np.abs(ends.real - u) < snap
            is_short = np.abs(moves) < guides[1] - guides[0]
            moves *= reaches_the_corner & is_short
            segments = segments + np.column_stack([moves[:, 0], moves.mean(axis=1), moves[:, 1]])
        return segments


def _segments(nodes: np.ndarray) -> Segments:
    segments = np.column_stack([nodes[:-1:2], nodes[1::2], nodes[2::2]])
    return segments[~np.isnan(segments).any(axis=1)]


def _rungs(inner: np.ndarray, outer: np.ndarray) -> Segments:
    rungs = np.column_stack([inner, (inner + outer) / 2, outer])[::2]
    return rungs[~np.isnan(rungs).any(axis=1)]


def _split(segment: np.ndarray, guides: Floats) -> Iterator[np.ndarray]:
    """Yield the pieces of a curved segment between the lines that it crosses."""
    first, middle, last = segment
    crossed = guides[(guides - first.real) * (guides - last.real) < 0]
    shares = np.sort((crossed - first.real) / (last.real - first.real)) if len(crossed) else crossed
    for start, end in pairwise([0.0, *shares, 1.0]):
        at = np.linspace(start, end, 3)
        yield first + at * (last - first) + 4 * at * (1 - at) * (middle - (first + last) / 2)

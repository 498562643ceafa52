"""Cuts a wall's region to the solids that it meets.

The cut is traced as the line on the mid-surface along which the distance to a solid is zero. That needs no intersection
of surfaces, so tangents, equal widths and near misses are no special cases.
"""

import math
from dataclasses import replace
from functools import reduce

import numpy as np
import shapely
from contourpy import contour_generator
from shapely.geometry.base import BaseGeometry

from shelljoint.model.assembly.walls import Distance, Wall, gradient, mended
from shelljoint.model.fe import Floats

CLEARANCE = 0.02  # mm; an edge that lies exactly on a solid's face is cut back by this, so that no sliver is left

_COARSE = 8  # cells of the fine grid to one of the coarse
_MOST_CELLS = 700  # across a wall
_SHARP = math.sin(math.radians(20))
_WIDEST_SLIVER = 3.0  # mm
_SPECK = 1.0  # mm²


def _trimmed(wall: Wall, solid: Distance, detail: float, clearance: float) -> BaseGeometry:
    """Return what is left of the region outside a solid, whose thinnest part measures `detail` in mm."""
    u_low, v_low, u_high, v_high = wall.region.bounds
    cell = max(min(detail / 2, 3.0), (u_high - u_low) / _MOST_CELLS)
    margin = 4.37 * cell
    low, high = np.array([u_low, v_low]) - margin, np.array([u_high, v_high]) + margin

    def level(uv: Floats) -> Floats:
        """The grid's margin counts as outside the solid, so that every line closes."""
        in_the_margin = np.maximum(low + 1.5 * cell - uv, uv - high + 1.5 * cell).max(axis=-1)
        return np.maximum(solid(wall.place(uv)) - clearance, in_the_margin)

    def fine_grid(first: float, last: float) -> Floats:
        coarse_cells = math.ceil((last - first) / (_COARSE * cell))
        return np.linspace(first, last, _COARSE * coarse_cells + 1)

    u, v = fine_grid(low[0], high[0]), fine_grid(low[1], high[1])
    coarse = level(np.stack(np.meshgrid(u[::_COARSE], v[::_COARSE]), axis=2))
    if coarse.min() > _COARSE * cell:
        return wall.region
    # A distance changes by at most 1 mm per mm, so the fine grid is needed only where the coarse one is near zero.
    # Elsewhere, each fine point takes the value of the nearest coarse point.
    nearest_row = (np.arange(len(v)) + _COARSE // 2) // _COARSE
    nearest_column = (np.arange(len(u)) + _COARSE // 2) // _COARSE
    is_near_the_cut = np.abs(coarse).min(axis=1) < _COARSE * cell
    is_a_coarse_row = np.arange(len(v)) % _COARSE == 0
    is_kept = is_near_the_cut[nearest_row] | is_a_coarse_row
    v = v[is_kept]
    levels = coarse[nearest_row[is_kept]][:, nearest_column]
    row, column = np.nonzero(np.abs(levels) < _COARSE * cell)
    levels[row, column] = level(np.column_stack([u[column], v[row]]))
    lines = contour_generator(u, v, levels).lines(0.0)
    loops = [shapely.Polygon(_sharpened(level, np.asarray(line)[:-1], cell)) for line in lines if len(line) > 3]
    removed = reduce(shapely.symmetric_difference, map(mended, loops), shapely.Polygon())
    return mended(wall.region.difference(mended(removed.simplify(2e-3))))


def _sharpened(level: Distance, loop: Floats, cell: float) -> Floats:
    """Move a traced loop on to the true line by Newton steps, and restore the corners that the grid cut off."""
    for _ in range(3):
        slopes = gradient(level, loop)
        steps = level(loop)[:, None] * slopes / (slopes**2).sum(axis=1, keepdims=True).clip(1e-6)
        loop = loop - steps.clip(-cell / 2, cell / 2)
    normals = slopes / np.linalg.norm(slopes, axis=1, keepdims=True).clip(1e-9)
    following, next_normals = np.roll(loop, -1, axis=0), np.roll(normals, -1, axis=0)
    turns = normals[:, 0] * next_normals[:, 1] - normals[:, 1] * next_normals[:, 0]
    cut_off = np.flatnonzero(np.abs(turns) > _SHARP)
    reach = ((following - loop) * next_normals).sum(axis=1)[cut_off] / turns[cut_off]
    corners = loop[cut_off] + reach[:, None] * normals[cut_off, ::-1] * [-1, 1]
    is_near = np.abs(reach) < 3 * cell
    return np.insert(loop, cut_off[is_near] + 1, corners[is_near], axis=0)


def _without_slivers(region: BaseGeometry, least: float) -> BaseGeometry:
    """Return the region without what is narrower than `least` in mm, such as a plate's tail along a round tube."""
    shrunk = region.buffer(-least / 2, join_style="mitre", mitre_limit=3)
    return mended(shrunk.buffer(least / 2, join_style="mitre", mitre_limit=3).simplify(2e-3))


def cut_to(wall: Wall, solid: Distance, detail: float, clearance: float = CLEARANCE) -> Wall:
    """Return the wall without what lies in a solid. Its region is empty if that is all of it."""
    region = _trimmed(wall, solid, detail, clearance)
    if region is wall.region or region.is_empty:
        return replace(wall, region=region)
    clean = _without_slivers(replace(wall, region=region).unrolled, min(wall.thickness / 2, _WIDEST_SLIVER))
    pieces = pieces_of(clean.intersection(shapely.box(*wall.region.bounds)))
    return replace(wall, region=mended(shapely.MultiPolygon([piece for piece in pieces if piece.area > _SPECK])))


def pieces_of(region: BaseGeometry) -> list[shapely.Polygon]:
    return [piece for piece in shapely.get_parts(region) if isinstance(piece, shapely.Polygon) and not piece.is_empty]

"""The surfaces on which fields are read: the walls, with an outer and an inner face, and the solids' skins."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from shelljoint.model.fe import Floats, Ints
from shelljoint.model.fe.raw import FIRST_FACE, SECOND_FACE
from shelljoint.model.fe.shapes import REVERSED, face_gradients
from shelljoint.postproc.fields.structure import Structure

Level = Literal["outer", "inner", "middle"]

# A brick's six faces, each anticlockwise from outside.
_SIDES = np.array(
    [
        [0, 3, 2, 1, 11, 10, 9, 8],
        SECOND_FACE,
        [0, 1, 5, 4, 8, 17, 12, 16],
        [1, 2, 6, 5, 9, 18, 13, 17],
        [2, 3, 7, 6, 10, 19, 14, 18],
        [3, 0, 4, 7, 11, 16, 15, 19],
    ]
)
_MOST_LAYERS = 3
_ON_A_PLANE = 0.05  # thicknesses
# A wall is flat if the mean square of the sine between its normals and their mean is less. It allows for imperfections.
_FLAT = 0.02
_OFF_CENTRE = 0.02  # of a flat wall's size: a point that is nearer to its plane than this counts as in it
_FACING = 0.45  # every unit vector has a larger component, and no usual angle has this sine, so ties are rare


@dataclass(frozen=True)
class Surfaces:
    """Eight-node cells, anticlockwise from outside."""

    structure: Structure
    nodes: Ints  # (cells, levels, 8) from the inner face to the outer, which is repeated to fill the levels
    layers: Ints  # zero on a solid
    bricks: Ints  # one of each cell's
    axes: Floats  # (cells, 3): that of the member or the bar, or zero on a flat plate

    @property
    def parts(self) -> Ints:
        return self.structure.parts[self.bricks]

    def shares(self, level: Level) -> Floats:
        """Return the weight (cells, levels) of each level in a face. The middle is the mean through the wall."""
        levels, layers = np.arange(self.nodes.shape[1]), self.layers[:, None]
        inner, outer = (levels == 0) + 0.0 * layers, (levels == layers) + 0.0
        if level != "middle":
            return outer if level == "outer" else inner
        return np.where(layers > 0, ((levels <= layers) - (inner + outer) / 2) / np.maximum(layers, 1), outer)

    def on_face(self, level: Level, values: Floats) -> Floats:
        """Return a face's own values from those (cells, levels, ...) at every level."""
        return np.einsum("cl,cl...->c...", self.shares(level), values)

    def places(self, level: Level) -> Floats:
        """Return the coordinates (cells, 8, 3) of a face's nodes."""
        return self.on_face(level, self.structure.points[self.nodes])

    def chosen(self, cells: Ints) -> "Surfaces":
        arrays = {name: getattr(self, name)[cells] for name in ("nodes", "layers", "bricks", "axes")}
        return replace(self, **arrays)

    @cached_property
    def cells(self) -> Ints:
        """Their nodes (cells, 8), numbered so that a smooth wall shares them, across a plane of symmetry too.

        A solid's cells share none, since its skin has edges.
        """
        inner, outer = (self._on_their_planes(self.places(level)).round(3) for level in ("inner", "outer"))
        owners = np.where(self.layers > 0, self.parts, -1 - np.arange(len(self.nodes)))
        keys = np.column_stack([np.repeat(owners, 8), inner.reshape(-1, 3), outer.reshape(-1, 3)]) + 0.0
        as_bytes = np.ascontiguousarray(keys).view(f"V{keys[0].nbytes}").ravel()  # which sort far quicker than rows
        return np.unique(as_bytes, return_inverse=True)[1].reshape(-1, 8)

    def _on_their_planes(self, places: Floats) -> Floats:
        """Put points that are close to a plane of symmetry on it.

        The solver thickens a shell along normals that lean a little out of that plane.
        """
        is_near = np.abs(places) < _ON_A_PLANE * self.structure.thicknesses[self.bricks, None, None]
        return np.where(is_near & np.isin(np.arange(3), self.structure.mirrors), 0.0, places)

    def around(self, cells: Ints) -> Ints:
        """Return these cells and all that touch them."""
        return np.flatnonzero(np.isin(self.cells, self.cells[cells]).any(axis=1))

    def local_axes(self, tangents: Floats) -> Floats:
        """Return the axes along, across and outwards, as (cells, ..., 3, 3), from tangents (cells, ..., 2, 3)."""
        normal = _unit(np.cross(tangents[..., 0, :], tangents[..., 1, :]))
        wanted = self._along.reshape(len(self.nodes), *[1] * (normal.ndim - 2), 3)
        across = _unit(np.cross(normal, wanted))
        return np.stack([np.cross(across, normal), across, normal], axis=-2)

    @cached_property
    def _along(self) -> Floats:
        """For each cell, the first of its member's axis, x and y that is not close to the cell's normal."""
        normals = _unit(_areas(self.places("middle")))
        choices = np.stack(np.broadcast_arrays(self.axes, *np.eye(3)[:2]), axis=1)
        is_in_plane = np.linalg.norm(np.cross(choices, normals[:, None]), axis=2) > _FACING
        return choices[np.arange(len(choices)), is_in_plane.argmax(axis=1)]


def walls_of(structure: Structure) -> Surfaces:
    nodes, layers, bricks = _stacks(structure)
    places = structure.points[nodes[:, [0, -1]]].mean(axis=1)
    centres, areas, parts = places.mean(axis=1), _areas(places), structure.parts[bricks]
    members = np.array([structure.names.index(structure.members.get(name, name)) for name in structure.names])[parts]
    sheets = _sheets(nodes)
    axes = np.zeros((len(nodes), 3))
    is_reversed = np.zeros(len(nodes), dtype=bool)
    for member in np.unique(members):
        own = members == member
        axes[own] = _axis(areas[own])
        centre = np.average(centres[own], axis=0, weights=np.linalg.norm(areas[own], axis=1))
        for sheet in (sheets == number for number in np.unique(sheets[own])):
            is_reversed[sheet] = not _looks_outwards(centres[sheet], areas[sheet], centre)
    turned = np.flatnonzero(is_reversed)
    downwards = (layers[turned, None] - np.arange(nodes.shape[1])).clip(0)
    nodes[turned] = nodes[turned[:, None], downwards][:, :, REVERSED["quad8"]]
    walls = Surfaces(structure, nodes, layers, bricks, axes)
    if not structure.mirrors or not len(nodes):
        return walls
    # A web in a plane of symmetry is its own mirror image, so its cells are there twice. The first of each is kept.
    _, distinct = np.unique(np.sort(walls.cells), axis=0, return_index=True)
    return walls.chosen(np.sort(distinct))


def surfaces_of(structure: Structure) -> Surfaces:
    """Return the walls, and then the solids' skins."""
    walls = walls_of(structure)
    faces, bricks = _skin(structure)
    corners = structure.points[structure.bricks[bricks]]
    lengthwise = (corners[:, 4:8] - corners[:, :4]).mean(axis=1)
    return Surfaces(
        structure,
        np.vstack([walls.nodes, np.repeat(faces[:, None], walls.nodes.shape[1], axis=1)]),
        np.append(walls.layers, np.zeros(len(faces), dtype=np.int64)),
        np.append(walls.bricks, bricks),
        np.vstack([walls.axes, _unit(lengthwise)]),
    )


def _stacks(structure: Structure) -> tuple[Ints, Ints, Ints]:
    """Return the nodes of the faces through each wall, how many bricks lie between them, and the first of those."""
    chosen = np.flatnonzero(structure.thicknesses > 0)
    first, second = structure.bricks[chosen][:, FIRST_FACE], structure.bricks[chosen][:, SECOND_FACE]
    starting_at = {face.tobytes(): brick for brick, face in enumerate(first)}
    above = np.array([starting_at.get(face.tobytes(), -1) for face in second], dtype=np.int64)
    top = lowest = np.setdiff1d(np.arange(len(chosen)), above)
    levels, layers = [first[lowest], second[lowest]], np.ones(len(lowest), dtype=np.int64)
    for _ in range(_MOST_LAYERS - 1):
        if (goes_on := above[top] >= 0).any():
            top, layers = np.where(goes_on, above[top], top), layers + goes_on
            levels.append(second[top])
    return np.stack(levels, axis=1), layers, chosen[lowest]


def _skin(structure: Structure) -> tuple[Ints, Ints]:
    """Return the faces that only one solid brick has, and those bricks. A plane of symmetry is no skin."""
    solids = np.flatnonzero(structure.thicknesses == 0)
    faces, bricks = structure.bricks[solids][:, _SIDES].reshape(-1, 8), np.repeat(solids, len(_SIDES))
    _, face_number, counts = np.unique(np.sort(faces), axis=0, return_inverse=True, return_counts=True)
    places = structure.points[faces]
    is_cut = np.any(np.all(np.abs(places[:, :, structure.mirrors]) < 1e-6, axis=1), axis=1)
    is_skin = (counts[face_number.ravel()] == 1) & ~is_cut & (np.linalg.norm(_areas(places), axis=1) > 1e-6)
    return faces[is_skin], bricks[is_skin]


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-30)


def _areas(places: Floats) -> Floats:
    """Return each cell's normal, with the cell's area as its length."""
    tangents = np.einsum("na,cnd->acd", face_gradients("quad8", np.zeros((1, 2)))[0], places)
    return 4 * np.cross(*tangents)


def _sheets(nodes: Ints) -> NDArray[np.int32]:
    """Number the smooth pieces of wall. Their cells share the middles of their first faces' sides."""
    middles, count = nodes[:, 0, 4:], len(nodes)
    cells = np.repeat(np.arange(count), 4)
    size = count + int(middles.max(initial=0)) + 1
    links = coo_array((np.ones(middles.size), (cells, count + middles.ravel())), (size, size))
    return connected_components(links, directed=False)[1][:count]


def _axis(areas: Floats) -> Floats:
    """Return the direction that lies in all of these cells, or zero if they are flat and so have many."""
    sizes = np.linalg.norm(areas, axis=1, keepdims=True)
    spreads, directions = np.linalg.eigh(areas.T @ (areas / sizes) / sizes.sum())
    return _positive(directions[:, 0]) * directions[:, 0] * (spreads[1] > _FLAT)


def _positive(direction: Floats) -> float:
    """Return the sign that turns a unit vector towards +z; or, if it lies across that, towards +y, or else +x."""
    return float(np.sign(direction[np.abs(direction) > _FACING][-1]))


def _looks_outwards(centres: Floats, areas: Floats, part_centre: Floats) -> bool:
    """Tell whether a sheet faces away from its part's centre; or else from the origin; or else along an axis."""
    area = np.linalg.norm(areas, axis=1).sum()
    from_centre, from_origin = (np.sum(areas * (centres - point)) / area for point in (part_centre, np.zeros(3)))
    if _axis(areas).any():
        return bool(from_centre > 0)
    offsets = (offset for offset in (from_centre, from_origin) if abs(offset) > _OFF_CENTRE * np.sqrt(area))
    return bool(next(offsets, _positive(_unit(areas.sum(axis=0)))) > 0)

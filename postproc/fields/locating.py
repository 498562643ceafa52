"""Finds the place on a part's face that a user means by a point."""

from dataclasses import dataclass

import numpy as np

from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats, Ints
from shelljoint.model.fe.projection import nearest_coordinates
from shelljoint.model.fe.shapes import face_functions, face_gradients
from shelljoint.model.options.probes import OnAFace
from shelljoint.model.params import suggestion
from shelljoint.postproc.fields.surfaces import Level, Surfaces

# How far a point may be from its face. The model's walls are a little displaced by their imperfections.
_NEAR, _NEAR_SHARE = 3.0, 0.004  # mm beyond a wall's thickness, and of the structure's largest extent
_ASKEW = 0.3  # the cosine below which a face does not look along an axis, or a direction does not lie in a face
_PLAIN_FACES: dict[str, Level] = {"outer": "outer", "inner": "inner", "middle": "middle"}


@dataclass(frozen=True)
class Spot:
    cell: int
    level: Level
    functions: Floats  # (8,): the weights of the cell's nodes
    place: Floats
    axes: Floats  # the wall's own, as rows: along, across and outwards
    turn: float  # in radians, from those to the axes that were asked for

    @property
    def direction(self) -> Floats:
        return np.cos(self.turn) * self.axes[0] + np.sin(self.turn) * self.axes[1]


def in_words(vector: Floats, digits: int = 1) -> str:
    return f"[{', '.join(f'{value:g}' for value in np.round(vector, digits) + 0.0)}]"


class Locator:
    """Its errors are InputErrors that start with the key at fault."""

    def __init__(self, surfaces: Surfaces, table: OnAFace) -> None:
        names = surfaces.structure.names
        if table.on not in names:
            raise InputError(f'on: the model has no part "{table.on}"; {suggestion(table.on, names)}')
        self._table, self._cells = table, np.flatnonzero(surfaces.parts == names.index(table.on))
        self._own = surfaces.chosen(self._cells)
        if table.face in ("inner", "middle") and not self._own.layers.any():
            raise InputError(f'face: {table.on} is a solid, and is read on its surface; write "outer"')
        self._places = {level: self._own.places(level) for level in _PLAIN_FACES.values()}
        self._slack = max(_NEAR, _NEAR_SHARE * float(np.ptp(surfaces.structure.points, axis=0).max()))

    def near(self, point: Floats, key: str) -> Spot:
        """Return the nearest spot to a point that the user gave, which must be close to it."""
        spot = self.nearest(point)
        thickness = self._own.structure.thicknesses[self._own.bricks[np.searchsorted(self._cells, spot.cell)]]
        if (distance := float(np.linalg.norm(spot.place - point))) > thickness + self._slack:
            raise InputError(
                f"{key}: {in_words(point)} is {distance:.3g} mm from that face of {self._table.on}; "
                f"its nearest point is {in_words(spot.place)}"
            )
        return spot

    def nearest(self, point: Floats) -> Spot:
        face = self._table.face
        if face in _PLAIN_FACES:
            return self._on(_PLAIN_FACES[face], point)
        middle = self._on("middle", point)
        sign, axis = float(f"{face[0]}1"), "xyz".index(face[1])  # from a face such as "-z"
        facing = sign * middle.axes[2, axis]
        is_solid = not self._own.layers[np.searchsorted(self._cells, middle.cell)]
        if (facing if is_solid else abs(facing)) < _ASKEW:
            raise InputError(
                f"face: at {in_words(middle.place)} no face of {self._table.on} looks along {face}; "
                f"its outer face looks along {in_words(middle.axes[2], 2)}"
            )
        return self._on("outer" if facing > 0 else "inner", point)

    def _on(self, level: Level, point: Floats) -> Spot:
        places = self._places[level]
        cells = _candidates(places, point)
        natural = nearest_coordinates(places[cells], point)
        functions = face_functions("quad8", natural)
        found = np.einsum("cn,cnd->cd", functions, places[cells])
        best = int(np.linalg.norm(found - point, axis=1).round(6).argmin())
        cell = cells[best]
        inside = natural[[best]] * (1 - 1e-3)  # a triangle has no tangent at its collapsed side
        tangents = face_gradients("quad8", inside).swapaxes(1, 2) @ places[cell]
        axes = self._own.chosen(cells[[best]]).local_axes(tangents)
        return Spot(int(self._cells[cell]), level, functions[best], found[best], axes[0], self._turn(axes[0]))

    def _turn(self, axes: Floats) -> float:
        direction = self._table.direction
        if direction is None:
            return float(np.radians(self._table.angle))
        along, across, _ = axes @ unit_direction(direction)
        if np.hypot(along, across) < _ASKEW:
            raise InputError(f"direction: it does not lie in the face, whose normal there is {in_words(axes[2], 2)}")
        return float(np.arctan2(across, along))


def unit_direction(direction: tuple[float, float, float]) -> Floats:
    scaled = np.array(direction) / np.abs(direction).max()  # so that no square overflows
    return scaled / np.linalg.norm(scaled)


def _candidates(places: Floats, point: Floats) -> Ints:
    """Return the cells that may hold the nearest point."""
    centres = places.mean(axis=1)
    radii = np.linalg.norm(places - centres[:, None], axis=2).max(axis=1)
    to_a_node = np.linalg.norm(places - point, axis=2).min()
    return np.flatnonzero(np.linalg.norm(centres - point, axis=1) - 1.1 * radii <= to_a_node)

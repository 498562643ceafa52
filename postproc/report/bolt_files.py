"""The bolts of a general joint as solids for ParaView. The model has them as springs, so each is drawn rigid."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.parts import unit
from shelljoint.model.fastenings.bolt import ANCHOR_STRETCH
from shelljoint.model.fe import Floats, Ints
from shelljoint.postproc.report.vtu import Grid, data_array

_HEXAGON, _ROUND = 6, 12  # corners


@dataclass(frozen=True)
class _Prism:
    bolt: int  # among all of the joint's
    ends: Floats  # (2, 3): the middles of its end faces
    seats: Floats  # (2, 3): the points of the plates with which those faces move
    radius: float
    corners: int
    reach: float  # from a seat, of the plate's nodes that move it

    @property
    def points(self) -> Floats:
        axis = unit(self.ends[1] - self.ends[0])
        first = unit(np.cross(axis, np.eye(3)[np.abs(axis).argmin()]))
        angles = np.arange(self.corners)[:, None] * 2 * np.pi / self.corners
        ring = self.radius * (np.cos(angles) * first + np.sin(angles) * np.cross(axis, first))
        return np.vstack([end + ring for end in self.ends])

    @property
    def cells(self) -> Ints:
        fan = np.array([[0, corner, corner + 1, corner + 2] for corner in range(1, self.corners - 2, 2)])
        return np.hstack([fan, fan + self.corners])


def _prisms(joint: Assembly) -> list[_Prism]:
    """Return each bolt's head, shank and nut. An anchor has a nut and a shank."""
    prisms: list[_Prism] = []
    bolts = [(group, centre) for group in joint.layout.bolting.groups.values() for centre in group.centres]
    for number, (group, centre) in enumerate(bolts):
        table, (first, last), axis = joint.bolts[group.name], (group.plies[0], group.plies[-1]), group.axis
        head = centre + (first.level - first.thickness / 2) * axis
        nut = centre + (last.level + last.thickness / 2) * axis
        tip = nut + ANCHOR_STRETCH * table.diameter * axis * bool(group.concrete)
        pieces = [
            ((head, tip), (head, nut), table.diameter, _ROUND),
            ((head - table.head_height * axis, head), (head, head), table.head_corners, _HEXAGON),
            ((nut, nut + table.nut_height * axis), (nut, nut), table.head_corners, _HEXAGON),
        ]
        prisms += [
            _Prism(number, np.array(ends), np.array(seats), width / 2, corners, 0.55 * table.hole_diameter)
            for ends, seats, width, corners in pieces[: 2 if group.concrete else 3]
        ]
    return prisms


class BoltWriter:
    """Writes the frames of all bolts. `steel` has the points of the whole structure."""

    def __init__(self, joint: Assembly, steel: Floats) -> None:
        self._prisms, tree = _prisms(joint), KDTree(steel)
        self._rims = [[tree.query_ball_point(seat, each.reach) for seat in each.seats] for each in self._prisms]
        starts = np.cumsum([0, *(2 * each.corners for each in self._prisms)])
        cells = np.vstack([each.cells + start for each, start in zip(self._prisms, starts, strict=False)])
        self._grid = Grid(np.vstack([each.points for each in self._prisms]).astype(np.float32), [("hex8", cells)], {})

    def write(self, path: Path, moves: Floats, forces: Mapping[str, Floats], loads: Mapping[str, float]) -> None:
        """`moves` are those of the structure's points, and `forces` has a value for each bolt."""
        faces = [moves[rim].mean(axis=0) for rims in self._rims for rim in rims]
        corners = np.repeat([each.corners for each in self._prisms], 2)
        bolts = np.repeat([each.bolt for each in self._prisms], 2).repeat(corners)
        arrays = {"displacement_mm": np.repeat(faces, corners, axis=0)}
        arrays |= {name: values[bolts] for name, values in forces.items()}
        self._grid.write(path, [data_array(name, own.astype(np.float32)) for name, own in arrays.items()], loads)

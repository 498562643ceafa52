"""The walls' mid-surfaces for ParaView, with the values of both faces and their membrane and bending parts."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.raw import Fields, von_mises
from shelljoint.postproc.fields.faces import IN_PLANE, FaceReader, FaceValues
from shelljoint.postproc.fields.surfaces import Level, Surfaces
from shelljoint.postproc.report.vtu import Grid, data_array, rounded

_COMPONENTS = ("along", "across", "shear")
_BITS = 12  # within 0.013 % of each value, which halves the files
_NAMES: dict[Level, str] = {"outer": "outer", "inner": "inner", "middle": "membrane"}


class WallWriter:
    def __init__(self, model: FEModel, fields: Fields, walls: Surfaces) -> None:
        self._reader, structure = FaceReader(model, fields, walls), walls.structure
        places, axes = self._reader.places, self._reader.axes
        roles = structure.roles[walls.bricks]
        cell_data: dict[str, np.ndarray] = {"part": walls.parts.astype(np.int32), "role": roles.astype(np.uint8)}
        self._grid = Grid(places.astype(np.float32), [("quad8", walls.cells)], cell_data)
        self._axes = [data_array(name, rounded(axes[:, row], _BITS)) for name, row in (("along", 0), ("outwards", 2))]

    def write(self, path: Path, position: float, field_data: Mapping[str, float]) -> None:
        faces = self._reader.at(position)
        moves = data_array("displacement_mm", faces["middle"].displacement.astype(np.float32), level=0)
        arrays = [
            data_array(name, rounded(values, _BITS), components=_COMPONENTS if values.ndim > 1 else ())
            for name, values in _named(faces)
        ]
        self._grid.write(path, [moves, *arrays, *self._axes], field_data)


def _named(faces: Mapping[Level, FaceValues]) -> Iterator[tuple[str, Floats]]:
    stresses = {level: face.stress for level, face in faces.items()}
    for level, name in _NAMES.items():
        yield f"von_mises_{name}_MPa", von_mises(stresses[level])
        yield f"stress_{name}_MPa", stresses[level][:, IN_PLANE]
        yield f"strain_{name}_microstrain", 1e6 * faces[level].strain
        yield f"plastic_strain_{name}", faces[level].plastic_strain[:, 0]
    yield "stress_bending_MPa", (stresses["outer"] - stresses["inner"])[:, IN_PLANE] / 2
    yield "strain_bending_microstrain", 1e6 * (faces["outer"].strain - faces["inner"].strain) / 2

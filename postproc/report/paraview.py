"""Files for ParaView: a series of frames for the whole structure, and the bare mesh."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Fields, Frame
from shelljoint.postproc.report.frames import mirror_cells, mirror_values, named_fields
from shelljoint.postproc.report.stresses import with_carried_stress
from shelljoint.postproc.report.vtu import Grid, data_array

# These are zero in most places. Compressing the other fields would take long, and save under a tenth.
_SPARSE_FIELDS = ("plastic_strain", "contact_pressure_MPa")
_COMPONENTS = {"displacement_mm": ("X", "Y", "Z"), "stress_MPa": ("XX", "YY", "ZZ", "XY", "YZ", "XZ")}


class FrameWriter:
    """Writes frames of one solve, mirrored to the whole structure."""

    def __init__(
        self,
        model: FEModel,
        fields: Fields,
        cell_data: Mapping[str, NDArray[Any]] | None = None,
        parts: Sequence[str] = (),
    ) -> None:
        """`cell_data` and the names of the `parts` are those of the whole structure, if its images have their own."""
        self._parts = part_numbers(parts or model.parts)
        self._model, self._fields, mirrors = model, fields, model.mirrors
        part = np.array([model.parts.index(block.part) for block in model.blocks], dtype=np.int32)[fields.cell_block]
        self._grid = Grid(
            mirror_values(fields.points, mirrors).astype(np.float32),
            [("hex20", mirror_cells(fields.cells, "hex20", len(fields.points), mirrors))],
            cell_data or {"part": np.tile(part, 2 ** len(mirrors))},
        )

    def write(self, path: Path, frame: Frame, loads: Mapping[str, float]) -> None:
        """`loads` become the file's field data."""
        shown = named_fields(with_carried_stress(self._model, self._fields, frame))
        whole = {name: mirror_values(values, self._model.mirrors) for name, values in shown.items()}
        arrays = [
            data_array(
                name, values.astype(np.float32), level=int(name in _SPARSE_FIELDS), components=_COMPONENTS.get(name, ())
            )
            for name, values in whole.items()
        ]
        self._grid.write(path, arrays, {**loads, **self._parts})


def write_series(path: Path, files: Mapping[Any, Path]) -> None:
    """Write the .pvd that shows each file at its time.

    Raises:
        FileNotFoundError: one of them is missing.
    """
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for step, file in files.items():
        file.stat()
        ElementTree.SubElement(collection, "DataSet", timestep=str(step), file=file.relative_to(path.parent).as_posix())
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, "utf-8", xml_declaration=True)


def write_mesh(path: Path, model: FEModel) -> None:
    """Write the mesh as it is solved, with a point array for each set. Point i is the deck's node i + 1."""
    restraints = model.restraints + [restraint for step in model.steps for restraint in step.restraints]
    sets = {f"set {name}": nodes for name, nodes in model.sets.items()}
    sets["restrained"] = np.concatenate([np.zeros(0, dtype=np.int64), *(r.nodes for r in restraints)])
    contact = [np.zeros(len(block.nodes), dtype=np.int8) for block in model.blocks]
    for pair in model.contacts:
        for role, surface in enumerate((pair.slave, pair.master), 1):
            for faces in surface:
                contact[faces.block][faces.elements] |= role
    counts = [len(block.nodes) for block in model.blocks]
    cell_data = {
        "part": np.repeat([model.parts.index(block.part) for block in model.blocks], counts),
        "thickness_mm": np.repeat([float(block.thickness) for block in model.blocks], counts),
        **({"contact": np.concatenate(contact)} if model.contacts else {}),
    }
    numbers = np.arange(len(model.nodes))
    point_data = [data_array(name, np.isin(numbers, nodes).astype(np.uint8)) for name, nodes in sets.items()]
    grid = Grid(model.nodes, [(block.shape, block.nodes) for block in model.blocks], cell_data)
    grid.write(path, point_data, part_numbers(model.parts))


def part_numbers(parts: Sequence[str]) -> dict[str, float]:
    return {f"part {name}": index for index, name in enumerate(parts)}

"""One frame of fields in a small file, for studies with thousands of points."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Fields, Frame
from shelljoint.postproc.report.frames import mirror_cells, mirror_values, named_fields
from shelljoint.postproc.report.paraview import part_numbers
from shelljoint.postproc.report.stresses import with_carried_stress
from shelljoint.postproc.report.vtu import Grid, data_array, rounded

MOST_BYTES = 900_000  # which leaves room under 1 MB for the result's other files

_FIELD_BITS, _PLACE_BITS = 11, 17  # of a float's 23: within 0.025 % of each value, and 0.004 mm in a metre
_CORNERS = 8


def write_compact_frame(path: Path, model: FEModel, fields: Fields, frame: Frame, facts: Mapping[str, float]) -> None:
    """Write the first that fits: the whole structure, the part that was modelled, or that part's corner nodes."""
    frame = with_carried_stress(model, fields, frame)
    forms = dict.fromkeys([(tuple(model.mirrors), False), ((), False), ((), True)])
    for mirrors, corners_only in forms:
        left_out = {f"symmetric in {'xyz'[axis]}": 1.0 for axis in model.mirrors if axis not in mirrors}
        _write(path, model, fields, frame, {**facts, **left_out}, mirrors, corners_only)
        if path.stat().st_size <= MOST_BYTES:
            return


def _write(
    path: Path,
    model: FEModel,
    fields: Fields,
    frame: Frame,
    facts: Mapping[str, float],
    mirrors: Sequence[int],
    corners_only: bool,
) -> None:
    cells = mirror_cells(fields.cells, "hex20", len(fields.points), mirrors)
    cells = cells[:, :_CORNERS] if corners_only else cells
    used, renumbered = np.unique(cells, return_inverse=True)
    part = np.array([model.parts.index(block.part) for block in model.blocks], dtype=np.int32)[fields.cell_block]
    grid = Grid(
        rounded(mirror_values(fields.points, mirrors)[used], _PLACE_BITS),
        [("hex8" if corners_only else "hex20", renumbered.reshape(cells.shape))],
        {"part": np.tile(part, 2 ** len(mirrors))},
    )
    arrays = [
        data_array(name, rounded(mirror_values(values, mirrors)[used], _FIELD_BITS), level=6)
        for name, values in named_fields(frame).items()
    ]
    grid.write(path, arrays, {**facts, **part_numbers(model.parts)})

"""Reads the nodal fields (.frd, ASCII). A file that was cut short gives its whole frames."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.raw import Fields, Frame
from shelljoint.solvers.fixed_width import integers, reals
from shelljoint.solvers.output_files import Content, output_bytes

_END = b"\n -3\n"
_SPRING_TYPES = (b"1", b"3")  # an eight-node brick, and a four-node tetrahedron
# From the file's node order to VTK's brick; a wedge becomes a brick with one collapsed side.
_TO_BRICK = {
    20: [*range(12), *range(16, 20), *range(12, 16)],
    15: [0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 2, 8, 12, 13, 5, 14, 9, 10, 11, 11],
}


@dataclass
class _Increment:
    time: float
    tables: dict[str, tuple[int, int]] = field(default_factory=dict)  # where each one's rows start and end


def read_fields(path: Path, model: FEModel, most: int | None = None) -> Fields | None:
    """Return the mesh and every frame that was written in full, or None if the file ends before the mesh does.

    At most the first `most` frames are read.

    Raises:
        AnalysisError: the file is damaged, or belongs to another model.
    """
    if not path.exists() or not path.stat().st_size:
        return None
    with output_bytes(path) as data:
        try:
            return _read(data, model, most)
        except (ValueError, KeyError, IndexError) as error:
            raise AnalysisError(f"{path} is damaged or belongs to another model: {error}") from None


def _read(data: Content, model: FEModel, most: int | None) -> Fields | None:
    node_span = _span(data, data.find(b"\n    2C"))
    cell_span = node_span and _span(data, data.find(b"\n    3C", node_span[1] - 1))
    if not node_span or not cell_span:
        return None
    numbers, coordinates = _table(data[slice(*node_span)], 3)
    cell_block = np.concatenate([np.full(len(b.nodes) * b.layers, i) for i, b in enumerate(model.blocks)])
    cells = _cells(data[slice(*cell_span)], len(cell_block))
    size = int(numbers.max()) + 1
    position = _spread(numbers, coordinates, size)

    # Layers and neighbouring blocks have separate nodes. Nodes of one part that coincide are merged into one point.
    part = np.array([model.parts.index(block.part) for block in model.blocks])[cell_block]
    node_and_part = cells * len(model.blocks) + part[:, None]  # one integer for each pair
    owned, cell_owned = np.unique(node_and_part, return_inverse=True)
    node, owner = np.divmod(owned, len(model.blocks))
    places = np.column_stack([owner, np.round(position[node], 4) + 0.0])  # adding zero turns -0.0 into 0.0
    _, first, point = np.unique(places, axis=0, return_index=True, return_inverse=True)
    share = 1 / np.bincount(point)
    point_cells = point[cell_owned].reshape(cells.shape)

    # CalculiX gives a node the mean stress of the elements around it, so their section factors are averaged too.
    factors = np.repeat(np.array([block.section_factor for block in model.blocks])[cell_block], 20)
    elements_at_node = np.maximum(np.bincount(cells.ravel()), 1)
    section = (np.bincount(cells.ravel(), factors) / elements_at_node)[node, None]

    def values(increment: _Increment, name: str, width: int) -> Floats:
        rows, table = _table(data[slice(*increment.tables[name])], width)
        if len(rows) < len(numbers):
            raise ValueError(f"its {name} table lacks nodes")
        nodal = _spread(rows, table, size).take(node, axis=0)
        if name == "STRESS":
            nodal /= section
        return np.column_stack([np.bincount(point, column) * share for column in nodal.T])

    frames = []
    for index, increment in enumerate(_increments(data, cell_span[1], model)[:most]):
        frame = Frame(increment.time, values(increment, "DISP", 3), index=index)
        if "STRESS" in increment.tables:
            frame.stress = values(increment, "STRESS", 6)
        if "PE" in increment.tables:
            # Extrapolation from the integration points can dip below zero.
            frame.plastic_strain = np.maximum(values(increment, "PE", 1)[:, 0], 0)
        frames.append(frame)
    return Fields(position[node[first]], point_cells, cell_block, frames)


def _span(data: Content, header: int) -> tuple[int, int] | None:
    """Return where the rows after a header start and end, or None if their end was not written."""
    end = data.find(_END, header) if header >= 0 else -1
    if end < 0:
        return None
    start = data.find(b"\n -1", header, end)
    return (end if start < 0 else start) + 1, end + 1


def _increments(data: Content, offset: int, model: FEModel) -> list[_Increment]:
    increments: dict[bytes, _Increment] = {}
    while True:
        header = data.find(b"\n  100CL", offset)
        span = _span(data, header)
        if span is None:
            break
        _, title, name, *_ = data[header : span[0]].split(b"\n")
        increment = increments.setdefault(title[7:12], _Increment(float(title[12:24])))
        increment.tables[name.split()[1].decode()] = span
        offset = span[1]
    found = list(increments.values())
    if model.steps[-1].kind == "buckling":
        return found[1:]  # the first frame is the reference state
    needed = {"DISP", "STRESS"} | ({"PE"} if any(block.steel.plastic for block in model.blocks) else set())
    if found and not needed <= found[-1].tables.keys():
        found.pop()
    if any(not needed <= increment.tables.keys() for increment in found):
        raise ValueError("a frame lacks one of its fields")
    return found


def _table(text: bytes, width: int) -> tuple[Ints, Floats]:
    rows = np.frombuffer(text, dtype=[("key", "S3"), ("node", "S10"), ("values", "S12", (width,)), ("end", "S1")])
    table = reals(rows["values"])
    if (rows["key"] != b" -1").any() or not np.isfinite(table).all():
        raise ValueError("a table holds something other than numbers")
    return integers(rows["node"]), table


def _spread(numbers: Ints, table: Floats, size: int) -> Floats:
    spread = np.zeros((size, table.shape[1]))
    spread[numbers] = table
    return spread


def _cells(text: bytes, count: int) -> Ints:
    """Return the bricks in the deck's order, in which the springs come last."""
    records = text.split(b" -1")[1:]
    found = sum(record.split(maxsplit=2)[1] not in _SPRING_TYPES for record in records)
    if found != count:
        raise ValueError(f"it has {found} elements, not {count}")
    cells = np.empty((count, 20), dtype=np.int64)
    for index, record in enumerate(records[:count]):
        nodes = record.partition(b"\n")[2].replace(b" -2", b"").split()
        cells[index] = [int(nodes[i]) for i in _TO_BRICK[len(nodes)]]
    return cells

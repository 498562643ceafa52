"""The forces that a joint's welds carry, from the forces in their ties."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.parts import flip_of
from shelljoint.model.assembly.symmetry import part_images
from shelljoint.model.assembly.weld_forces import WeldForces
from shelljoint.model.fe import FEModel, Floats, WeldLine
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.model.fe.raw import History
from shelljoint.postproc.criteria.bolting import at_position


def weld_forces(joint: Assembly, model: FEModel, history: History, increment: float) -> list[WeldForces]:
    """Return the forces in every weld of the joint at an increment, which counts from 1 and need not be whole."""
    recorded = history.forces[JointSet.TIED]
    welds = [_forces_on(line, at_position(recorded, increment)) for line in model.weld_lines]
    for axis in model.mirrors:
        images = part_images(joint, axis)
        assert images
        welds += [_mirrored(weld, flip_of(axis), images) for weld in welds]
    return welds


def _forces_on(line: WeldLine, tied: Floats) -> WeldForces:
    terms = -line.weights * tied[line.nodes]
    forces, moments = np.zeros((2, len(line.lengths), 3))
    np.add.at(forces, line.elements, terms)
    np.add.at(moments, line.elements, np.cross(line.arms, terms))
    return WeldForces(line.part, line.host, line.places, line.tangents, line.normals, line.lengths, forces, moments)


def _mirrored(weld: WeldForces, flip: Floats, images: dict[str, str]) -> WeldForces:
    """The image runs the other way, so that the wall stays on its left."""
    vectors = {name: getattr(weld, name)[::-1] * flip for name in ("places", "normals", "forces")}
    turned = {name: -getattr(weld, name)[::-1] * flip for name in ("tangents", "moments")}
    return replace(
        weld, part=images[weld.part], host=images[weld.host], lengths=weld.lengths[::-1], **vectors, **turned
    )


def table_along(welds: list[WeldForces]) -> dict[str, list[float | str]]:
    """Return a row for each element, with its forces per length in the axes of the weld."""
    rows = [row for weld in sorted(welds, key=lambda weld: (weld.part, weld.host)) for row in _rows(weld)]
    names = "part", "host", "x_mm", "y_mm", "z_mm", "length_mm"
    forces = "tension_N_per_mm", "shear_along_N_per_mm", "shear_across_N_per_mm", "moment_Nmm_per_mm"
    return {name: [row[column] for row in rows] for column, name in enumerate((*names, *forces))}


def _rows(weld: WeldForces) -> Iterator[list[float | str]]:
    for numbers in np.column_stack([weld.places, weld.lengths, weld.per_length]).round(3).tolist():
        yield [weld.part, weld.host, *numbers]


def table_of_totals(welds: list[WeldForces]) -> dict[str, list[float | str]]:
    """Return a row for each pair of parts, with the resultant about the node and the most force per length."""
    rows: list[list[float | str]] = []
    for pair in sorted({(weld.part, weld.host) for weld in welds}):
        own = [weld for weld in welds if (weld.part, weld.host) == pair]
        total = np.sum([weld.resultant.along(np.eye(3)) for weld in own], axis=0) / np.repeat([1e3, 1e6], 3)
        most = max(float((np.linalg.norm(weld.forces, axis=1) / weld.lengths).max()) for weld in own)
        length = sum(float(weld.lengths.sum()) for weld in own)
        rows.append([*pair, round(length, 1), *(total.round(4) + 0.0).tolist(), round(most, 1)])
    names = "part", "host", "length_mm", "Fx_kN", "Fy_kN", "Fz_kN", "Mx_kNm", "My_kNm", "Mz_kNm", "most_N_per_mm"
    return {name: [row[column] for row in rows] for column, name in enumerate(names)}

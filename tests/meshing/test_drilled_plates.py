"""The meshes of T-stubs and of end plates on I sections."""

import math

import numpy as np
import pytest

import shelljoint
from shelljoint.benchmarks.random_cases import random_case
from shelljoint.model.fe.shapes import face_gradients, gauss_points
from shelljoint.pipeline import solvable


def area(model, part):
    points, weights = gauss_points("quad8", 3)
    cells = np.vstack([block.nodes for block in model.blocks if block.part == part])
    tangents = np.einsum("pna,end->epad", face_gradients("quad8", points), model.nodes[cells])
    return (np.linalg.norm(np.cross(tangents[:, :, 0], tangents[:, :, 1]), axis=2) @ weights).sum()


@pytest.mark.slow
@pytest.mark.parametrize("quality", ["draft", "fine"])
@pytest.mark.parametrize("kind", ["t-stub", "i-section-end-plate"])
def test_random_plate_has_its_area_less_its_holes(kind, quality):
    for number in range(6):
        case, analysis = solvable(shelljoint.load(random_case(kind, 11, number), quality=quality))
        model, holes = analysis.preview(case), len(case.bolts.rows) * math.pi * case.bolts.hole_diameter**2 / 4
        if kind == "t-stub":
            part, whole = "flange", case.flange.width * case.flange.length
        else:
            part, whole = "plate", case.plate.width * np.ptp(case.plate_edges)
        assert area(model, part) == pytest.approx(whole / 2 - holes, rel=1e-3) and not model.warnings
        eliminated = [terms[0][:2] for terms in model.equations]
        assert len(set(eliminated)) == len(eliminated)


def test_column_has_half_its_sections_area():
    case, analysis = solvable(shelljoint.load("i-section-end-plate"))
    model = analysis.preview(case)
    webs = [block for block in model.blocks if block.part == "column_web"]
    web = sum(area(type(model)(model.nodes, [b]), "column_web") * b.thickness * b.section_factor for b in webs)
    flanges = area(model, "column") * case.column.flange_thickness
    overlap = case.column.flange_thickness * case.column.web_thickness  # the web runs to the flanges' mid-planes
    assert 2 * (web + flanges) / case.column.length == pytest.approx(7808 + overlap, rel=0.005)

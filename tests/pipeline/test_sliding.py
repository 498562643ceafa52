"""A case that point contact cannot follow is solved again with face contact."""

import numpy as np
import pytest

from shelljoint.meshing.contact import contact_points
from shelljoint.meshing.links import hold
from shelljoint.meshing.sheets import sheets
from shelljoint.model.fe import Block, Contact, Faces, FEModel, Restraint, Steel, Step
from shelljoint.model.options.solvable import SolverOptions
from shelljoint.pipeline.analyses import MAIN
from shelljoint.pipeline.solving import CaseSolver
from shelljoint.solvers.locate import find_ccx

SLOPE, TRAVEL, WALL, CLEARANCE = 0.03, 60, 2, 0.05
STIFFNESS = 5  # N/mm³


def strip_pushed_up_a_ramp():
    """The strip's tip is pressed on the ramp, and then pushed along it."""
    outlines = {
        "ramp": [(x, y, SLOPE * (x - 100)) for x, y in ((80, -10), (180, -10), (180, 30), (80, 30))],
        "strip": [(x, y, WALL + CLEARANCE) for x, y in ((0, 0), (100, 0), (100, 20), (0, 20))],
    }
    with sheets() as geometry:
        for name, corners in outlines.items():
            for i, count in enumerate((10, 2, 10, 2)):  # a single row of these shells has modes without stiffness
                geometry.curve([corners[i], corners[(i + 1) % 4]], count)
            geometry.patch(name, *corners)
        mesh = geometry.mesh()
    blocks = [Block(name, "quad8", mesh.groups[name]["quad8"], Steel(210_000, 0), WALL) for name in outlines]
    model = FEModel(mesh.nodes, blocks)
    strip = model.part_nodes("strip")
    model.sets = {name: strip[np.isclose(model.nodes[strip, 0], x)] for name, x in (("root", 0), ("tip", 100))}
    grip = strip[model.nodes[strip, 0] < 6]
    model.restraints = hold(model.part_nodes("ramp"), 0, 1, 2) + hold(grip, 1)
    sides = [Faces(1, np.arange(20), "negative")], [Faces(0, np.arange(20), "positive")]
    model.contacts = [Contact(*sides, STIFFNESS, name="tip", points=contact_points(model, *sides, STIFFNESS, 2, 1))]
    model.steps = [
        Step("nonlinear", [Restraint(grip, 0, 0.0), Restraint(grip, 2, -0.5)]),
        Step("nonlinear", [Restraint(grip, 0, TRAVEL)], first_increment=0.05, largest_increment=0.05),
    ]
    return model


@pytest.mark.solver
def test_strip_climbs_the_ramp_where_point_contact_gives_up(tmp_path):
    solver = CaseSolver(tmp_path, find_ccx(), SolverOptions(time_limit=120), lambda _: None)
    solved = solver(MAIN, strip_pushed_up_a_ramp())
    assert solved.raw.is_whole and len(solver.discarded) == 1 and "face contact" in solved.model.assumptions[-1]
    lift = solved.raw.history.displacements["tip"][-1, :, 2].mean()
    assert lift == pytest.approx(SLOPE * TRAVEL - CLEARANCE, rel=0.05)

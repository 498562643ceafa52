"""The elements, springs and contact, solved by the real ccx and compared with theory."""

import math
from itertools import pairwise

import numpy as np
import pytest

from shelljoint.meshing.bolts import add_half_rod
from shelljoint.meshing.contact import contact_points
from shelljoint.meshing.links import clamp_edges, hold, mean_terms
from shelljoint.meshing.sheets import sheets
from shelljoint.model.fe import Block, Contact, Faces, FEModel, Force, Restraint, Spring, Steel, Step
from shelljoint.model.fe.shapes import edge_weights
from shelljoint.pipeline.refining import next_attempt
from shelljoint.solvers.contact_checks import first_fault
from shelljoint.solvers.locate import find_ccx
from shelljoint.solvers.runner import read_solve, solve

pytestmark = pytest.mark.solver

E, FY = 200_000.0, 300.0
PLASTIC = Steel(E, 0.3, ((FY, 0.0),))


def folded_strip(path, counts, width, across, steel, thickness, layers):
    """Extrude a path in (x, y) along z."""
    with sheets() as geometry:
        for (a, b), count in zip(pairwise(path), counts, strict=True):
            corners = [(*a, 0), (*b, 0), (*b, width), (*a, width)]
            for i in range(4):
                geometry.curve([corners[i], corners[(i + 1) % 4]], across if i % 2 else count)
            geometry.patch("strip", *corners)
        mesh = geometry.mesh()
    return FEModel(mesh.nodes, [Block("strip", "quad8", mesh.groups["strip"]["quad8"], steel, thickness, layers)])


def at(model, axis, value):
    return np.flatnonzero(np.abs(model.nodes[:, axis] - value) < 1e-6)


def line_load(model, nodes, dof, total):
    weights = edge_weights(model.nodes, model.blocks[0].nodes, nodes)
    return [Force(int(node), dof, total * w / weights.sum()) for node, w in zip(nodes, weights, strict=True)]


def test_strip_in_four_point_bending_reaches_its_plastic_moment(solved):
    """The inner Gauss points lie at 0.21 of the half-depth, so the curvature must pass five times that at yield."""
    b, t, arm = 10, 4, 80
    model = folded_strip([(0, 0), (arm, 0), (2 * arm, 0), (3 * arm, 0)], [5, 5, 5], b, 1, PLASTIC, t, 2)
    ends = np.concatenate([at(model, 0, 0), at(model, 0, 3 * arm)])
    model.sets = {"load": np.concatenate([at(model, 0, arm), at(model, 0, 2 * arm)])}
    model.restraints = hold(ends, 1) + hold(at(model, 0, 0), 0) + hold(at(model, 0, 0)[:1], 2)
    model.steps = [Step("nonlinear", [Restraint(model.sets["load"], 1, -16)], [], (), 0.05, 0.05)]
    history = solved(model).history
    shortened_arm = arm + history.displacements["load"][-1, : len(ends) // 2, 0].mean()
    moment = -history.total_force("load")[-1, 1] / 2 * shortened_arm
    assert moment == pytest.approx(FY * b * t**2 / 4, rel=0.02)


def test_simply_supported_plate_buckles_at_k_equal_four(solved):
    b, t = 100, 1.0
    model = folded_strip([(0, 0), (b, 0)], [8], 2 * b, 16, Steel(E, 0.3), t, 1)
    edges = np.unique(np.concatenate([at(model, 0, 0), at(model, 0, b), at(model, 2, 0), at(model, 2, 2 * b)]))
    model.restraints = hold(edges, 1) + hold(at(model, 2, 0), 2) + hold(at(model, 2, 0)[:1], 0)
    model.steps = [Step("buckling", forces=line_load(model, at(model, 2, 2 * b), 2, -1000), modes=3)]
    theory = 4 * math.pi**2 * E / (12 * (1 - 0.3**2)) * (t / b) ** 2 * b * t
    assert 1000 * solved(model).buckling_factors[0] == pytest.approx(theory, rel=0.01)


def test_sharp_corner_carries_moment(solved):
    model = folded_strip([(0, 0), (0, 100), (100, 100)], [4, 4], 40, 2, Steel(E, 0), 4, 2)
    model.sets = {"tip": at(model, 0, 100)}
    model.restraints = hold(at(model, 1, 0), 0, 1, 2) + clamp_edges(model, at(model, 1, 0), 1)
    model.steps = [Step("linear", forces=line_load(model, model.sets["tip"], 1, 10))]
    theory = 10 * 100**3 * (1 + 1 / 3) / (E * 40 * 4**3 / 12)
    assert solved(model).history.displacements["tip"][0, :, 1].mean() == pytest.approx(theory, rel=0.005)


def test_spring_beside_layered_shells_has_its_stiffness(solved):
    model = folded_strip([(0, 0), (100, 0)], [2], 10, 1, Steel(E, 0), 2, 2)
    left, right = at(model, 0, 0), at(model, 0, 100)
    model.sets = {"right": right}
    model.springs = [Spring("spring", mean_terms(left, edge_weights(model.nodes, model.blocks[0].nodes, left), 0), 50)]
    model.restraints = hold(np.arange(len(model.nodes)), 1, 2)
    model.steps = [Step("nonlinear", [Restraint(right, 0, 20)])]
    history = solved(model).history
    series = 20 / (1 / 50 + 100 / (E * 20))
    assert history.total_force("right")[-1, 0] == pytest.approx(series, rel=1e-3)
    assert history.spring_forces["spring"][-1] == pytest.approx(series, rel=1e-3)


def test_residual_bending_stress_curls_a_free_strip(solved):
    model = folded_strip([(0, 0), (10, 0)], [1], 100, 5, Steel(E, 0), 2, 2)
    model.blocks[0].residual_bending = 50
    model.sets = {"tip": at(model, 2, 100)}
    model.restraints = hold(at(model, 2, 0), 0, 1, 2) + clamp_edges(model, at(model, 2, 0), 2)
    model.steps = [Step("nonlinear")]
    # The normal is -y, and the face in tension shortens when it is let go.
    assert solved(model).history.displacements["tip"][-1, :, 1].mean() == pytest.approx(-50 / E * 100**2 / 2, rel=0.01)


def test_residual_stress_brings_yield_forward(solved):
    """A flat strip in tension, with a residual stress of ±r at its faces, stretched to its yield strain.

    The half in residual tension has yielded, and the other half falls short of fy by r / 2 on average.
    """
    model, r = folded_strip([(0, 0), (10, 0)], [1], 40, 2, Steel(E, 0, ((FY, 0.0),)), 2, 2), 0.5 * FY
    model.blocks[0].residual_bending = r
    model.sets = {"end": at(model, 2, 40)}
    grips = np.concatenate([at(model, 2, 0), model.sets["end"]])
    model.restraints = hold(np.arange(len(model.nodes)), 1) + hold(at(model, 2, 0), 0, 2) + clamp_edges(model, grips, 2)
    model.steps = [Step("nonlinear"), Step("nonlinear", [Restraint(model.sets["end"], 2, 40 * FY / E)])]
    raw = solved(model)
    assert raw.fields.frames[0].von_mises.max() == pytest.approx(r, rel=0.01)
    assert raw.fields.frames[-1].plastic_strain.max() > 0
    assert raw.fields.frames[-1].stress[:, 2].mean() == pytest.approx(FY - r / 4, rel=0.02)


def half_t_stub(b, t, m, n, d, nut):
    """One flange of a T-stub on a rigid base, clamped at its web (x = 0), with the joint's own rod and nut."""
    base, middle = 20.0, 20.0 + t / 2
    with sheets() as geometry:
        for group, z, xs in (("flange", middle, [-2, 0, 8, m - 15, m + 15, m + n]), ("base", base - 1, [m, m + n + 5])):
            for x0, x1 in pairwise(xs):
                box = [(x0, -b / 2, z), (x1, -b / 2, z), (x1, b / 2, z), (x0, b / 2, z)]
                for i in range(4):
                    geometry.curve([box[i], box[(i + 1) % 4]], 2 if x1 > 0 or i % 2 else 1)
                if (group, x0) != ("flange", m - 15):
                    geometry.patch(group, *box)
                    continue
                hole = [(m + x * d / 8**0.5, y * d / 8**0.5, z) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
                for i in range(4):
                    geometry.arc(hole[i - 1], (m, 0, z), hole[i], 2)
                    geometry.curve([hole[i], box[i]], 3, 2.0)
                for i in range(4):
                    geometry.patch(group, hole[i - 1], box[i - 1], box[i], hole[i])
        mesh = geometry.mesh()
    cells = {name: shapes["quad8"] for name, shapes in mesh.groups.items()}
    blocks = [
        Block("flange", "quad8", cells["flange"], PLASTIC, t, 2),
        Block("base", "quad8", cells["base"], Steel(E, 0), 2),
    ]
    model = FEModel(mesh.nodes, blocks)
    rod = add_half_rod(model, (m, 0), (d / 2, d / 2, nut / 2), [0, base / 2, base + t, base + t + d], Steel(E, 0.3))
    flange = np.arange(len(cells["flange"]))
    model.contacts = [
        Contact([Faces(1, np.arange(4), "positive")], [Faces(0, flange, "negative")], 2000, name="prying"),
        Contact([rod.bearing], [Faces(0, flange, "positive")], 20000, name="nut"),
    ]
    model.sets = {"web": np.flatnonzero(model.nodes[:, 0] < 1e-6), "rod": rod.section(model)}
    model.restraints = hold(model.part_nodes("base"), 0, 1, 2) + hold(model.sets["rod"], 0, 1, 2)
    model.restraints += hold(model.sets["web"], 0) + hold(np.intersect1d(model.sets["web"], at(model, 1, 0)), 1)
    model.steps = [
        Step("nonlinear", [Restraint(model.sets["web"], 2, 0.2)]),
        Step("nonlinear", [Restraint(model.sets["web"], 2, 2.0)], [], (), 0.1, 0.15),
    ]
    return model


def with_point_contact(model, stiffer):
    for contact, opening in zip(model.contacts, (-1, 1), strict=True):
        contact.stiffness *= stiffer
        sides = contact.slave, contact.master
        contact.points = contact_points(model, *sides, contact.stiffness, 2, opening, master_edges=opening < 0)
    model.steps[-1].first_increment = model.steps[-1].largest_increment = 1 / 8  # no sliver at the end
    return model


@pytest.mark.parametrize("by_points", [False, True])
def test_t_stub_pries_and_forms_its_plastic_mechanism(solved, by_points):
    """Mode 1 of EN 1993-1-8, Table 6.2, method 2. The rod is elastic, so only the flange can fail."""
    b, t, m, n, d, nut = 40, 6, 50, 40, 10, 16
    model = half_t_stub(b, t, m, n, d, nut)
    raw = solved(with_point_contact(model, 2) if by_points else model)
    history, Mp, ew = raw.history, FY * b * t**2 / 4, nut / 4
    pull, rod = history.total_force("web")[-1, 2], -history.total_force("rod")[-1, 2]
    prying = -history.contact_forces["prying"][-1, 2]
    assert pull == pytest.approx((4 * n - ew) * Mp / (2 * m * n - ew * (m + n)), rel=0.10)
    assert rod == pytest.approx(pull + prying, rel=0.01)
    # The prying force's moment about the rod is that of the hinge there, which the nut spreads past the hole.
    assert history.contact_forces["prying"][-1, 4] - prying * m == pytest.approx(Mp, rel=0.10)
    assert raw.fields.frames[-1].contact_pressure.max() > rod / (math.pi * (nut**2 - d**2) / 4)


def test_overlap_that_matters_ends_the_curve(tmp_path):
    model = with_point_contact(half_t_stub(40, 6, 50, 40, 10, 16), 1e-3)
    model.steps[-1].restraints[0].value = 6.0
    assert solve(model, tmp_path / "model.inp", find_ccx()).ending == "finished"
    cut = read_solve(tmp_path / "model.inp")
    assert not cut.raw.is_whole and "overlap by" in cut.raw.explanation and 0 < cut.raw.history.times[-1] < 2
    stiffer, last_resort = next_attempt(cut, None, 0), next_attempt(cut, None, 4)
    assert stiffer.contacts[0].points.stiffnesses == pytest.approx(10 * model.contacts[0].points.stiffnesses)
    assert not stiffer.has_face_contact and last_resort.has_face_contact


def test_contact_that_pulls_is_caught(solved):
    model = with_point_contact(half_t_stub(40, 6, 50, 40, 10, 16), 2)
    model.steps = model.steps[:1]
    raw = solved(model)
    assert first_fault(model, raw.history, raw.fields) is None
    raw.history.point_forces[0][0, 0] = -0.05 * raw.history.total_force("web")[0, 2] - 50
    assert "pulls with" in first_fault(model, raw.history, raw.fields)[1]

"""The mesh of any joint, made by the real gmsh."""

import math

import numpy as np
import pytest
from drawn_joints import JOINTS, joint

import shelljoint
from shelljoint.benchmarks.random_cases import random_case
from shelljoint.meshing.assembly.body import mesh_joint
from shelljoint.meshing.ties import followers_of
from shelljoint.model.assembly.feet import feet_of
from shelljoint.model.fe.shapes import brick_jacobians, brick_points
from shelljoint.pipeline import solvable

pytestmark = pytest.mark.slow


def mesh_of(members, mirrors=(), **tables):
    case = shelljoint.load({"kind": "joint", "material": "S355", "members": members} | tables).resolved()
    return mesh_joint(case, case.mesh, list(mirrors), []).model


def volume(model, part):
    points, weights = brick_points(3)
    return sum((brick_jacobians(model.nodes[b.nodes], points) @ weights).sum() for b in model.blocks if b.part == part)


def assert_is_sound(model):
    eliminated = [(node, dof) for (node, dof, _), *_ in model.equations]
    held = {(node, restraint.dof) for restraint in model.restraints for node in restraint.nodes.tolist()}
    assert len(set(eliminated)) == len(eliminated)
    assert not held & set(eliminated)
    for block in model.blocks:
        assert brick_jacobians(model.nodes[block.nodes], brick_points(2)[0]).min() > 0
        in_order = np.sort(block.nodes, axis=1)
        repeated = in_order[:, 1:][in_order[:, 1:] == in_order[:, :-1]]
        assert not np.isin(repeated, [node for node, _ in eliminated]).any()  # CalculiX would assemble it wrongly


def test_walls_and_fillets_have_the_volumes_of_their_shapes():
    members = {
        "chord": {"width": 200, "thickness": 8, "through": True, "length": 800},
        "d": {"diameter": 100, "thickness": 5, "angle": 90, "length": 400, "on": "chord", "weld": 6},
    }
    model = mesh_of(members)
    assert volume(model, "chord") == pytest.approx(800 * (4 * 8 * 192 - (4 - math.pi) * (16**2 - 8**2)), rel=2e-3)
    assert volume(model, "d") == pytest.approx(300 * math.pi * 95 * 5, rel=2e-3)
    assert volume(model, "d.weld") == pytest.approx(6**2 / 2 * 2 * math.pi * (50 + 6 / 3), rel=5e-3)  # by Pappus
    assert volume(mesh_of(members, [0, 2]), "chord") == pytest.approx(volume(model, "chord") / 4, rel=1e-3)


def test_an_i_sections_roots_and_a_plates_hole_have_their_areas():
    members = {"chord": {"section": "HEB 200", "through": True, "length": 600}}
    plate = {"thickness": 10, "length": 150, "height": 100, "on": "chord", "holes": [[0, 160, 30]]}
    model = mesh_of(members, plates={"p": plate})
    assert volume(model, "chord") + volume(model, "chord.weld") == pytest.approx(600 * 7808, rel=2e-3)
    assert volume(model, "p") == pytest.approx(10 * (150 * 100 - math.pi * 15**2), rel=2e-3)


def test_a_point_on_or_off_a_brick_follows_any_even_strain_exactly():
    model = mesh_of({"chord": {"diameter": 100, "thickness": 5, "through": True, "length": 300}})
    random = np.random.default_rng(1)
    turn, radius = random.uniform(0, 2 * math.pi, 50), random.choice([42.0, 47.0, 54.0], 50)
    points = np.column_stack([random.uniform(-100, 100, 50), radius * np.cos(turn), radius * np.sin(turn)])
    found = followers_of(model.nodes, points, np.vstack([block.nodes for block in model.blocks]))
    assert found.weights.sum(axis=1) == pytest.approx(1)
    assert np.einsum("pn,pnd->pd", found.weights, model.nodes[found.masters]) == pytest.approx(points, abs=0.06)


@pytest.mark.parametrize("name", JOINTS)
def test_every_kind_of_part_gives_a_sound_model(name):
    case, analysis = solvable(joint(name, **{"mesh.quality": "draft"}))
    assert_is_sound(analysis.preview(case))


@pytest.mark.parametrize("number", range(6))
def test_random_nodes_give_sound_models(number):
    case, analysis = solvable(shelljoint.load(random_case("joint", 11, number)))
    assert_is_sound(analysis.preview(case))


def test_the_wall_within_a_closed_weld_is_filled_with_small_bricks():
    """gmsh's frontal algorithm leaves the chord under this doubler empty, with bricks that span 126° of it."""
    case, analysis = solvable(shelljoint.load(random_case("joint", 24, 79)))
    model = analysis.preview(case)
    assert_is_sound(model)
    corners = np.vstack([model.nodes[block.nodes[:, :4]] for block in model.blocks if block.part == "chord"])
    assert np.ptp(np.unwrap(np.arctan2(corners[..., 2], corners[..., 1])), axis=1).max() < np.radians(55)


def test_a_fold_in_a_flat_mesh_is_meshed_again():
    tables = random_case("joint", 24, 22)
    tables["loads"] = {"pull": {"m3": {"N": 100e3}}}
    case, analysis = solvable(shelljoint.load(tables))
    assert_is_sound(analysis.preview(case))


def test_a_solid_brace_that_stands_wholly_on_another_is_tied_to_its_nearest_host():
    case, analysis = solvable(shelljoint.load(random_case("tubular", 71, 7)))
    assert case.mesh.is_solid and case.description.overlap == pytest.approx(1, abs=0.01)
    assert len(analysis.preview(case).equations) > 100


def test_a_foot_that_stands_on_another_brace_alone_is_gauged_against_what_is_left_of_it():
    case, analysis = solvable(shelljoint.load(random_case("joint", 8, 71)))
    assert any(foot.tube.name != "chord" for foot in feet_of(case))
    assert len(analysis.preview(case).gauges) == 3 * len(feet_of(case))


@pytest.mark.slow
@pytest.mark.parametrize(("toe", "free"), [("welded", 0), ("unwelded", 1)])
def test_only_the_hidden_toe_of_a_brace_that_is_as_wide_as_its_neighbour_is_unwelded(toe, free):
    """The overlapping brace is deep enough to cover the whole foot of the other, were it not cut to it."""
    members = {
        "chord": {"section": "RHS 250x180x8", "through": True},
        "lower": {"section": "SHS 160x8", "angle": 60, "on": "chord", "hidden_toe": toe},
        "upper": {"section": "RHS 200x160x6.3", "angle": 130, "on": "chord", "beside": "lower", "gap": -215},
    }
    case = {"kind": "joint", "material": "S355", "members": members, "loads": {"a": {"upper": {"N": 1e5}}}}
    joint, analysis = solvable(shelljoint.load(case, overrides={"symmetry": False}, quality="draft"))
    welded = sum(line.lengths.sum() for line in analysis.preview(joint).weld_lines if line.part == "lower")
    whole = 2 * 152 + 2 * 152 / np.sin(np.radians(60)) - (8 - 2 * np.pi) * 8
    assert welded == pytest.approx(whole - free * 147, abs=12)

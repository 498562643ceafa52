"""Meshes of every shape of hollow-section joint, and the geometry that is refused."""

import numpy as np
import pytest

import shelljoint
from shelljoint.benchmarks.random_cases import random_case
from shelljoint.casefiles.bundled import bundled_cases
from shelljoint.meshing.transfinite import Patch, filled
from shelljoint.model.fe.shapes import brick_jacobians, brick_points, face_gradients, gauss_points
from shelljoint.pipeline import solvable

KIND_OF = {name: shelljoint.load(name).kind for name in bundled_cases()}
RIGS = [name for name in KIND_OF if name.startswith("rig-")]
FRAMES = [name for name, kind in KIND_OF.items() if kind in ("k-joint", "t-joint", "x-joint")]


def preview(case, **overrides):
    resolved, analysis = solvable(shelljoint.load(case, overrides=overrides))
    return resolved, analysis.preview(resolved)


def volume(model, part):
    total = 0.0
    for block in (block for block in model.blocks if block.part == part):
        if block.shape == "hex20":
            points, weights = brick_points(3)
            total += (brick_jacobians(model.nodes[block.nodes], points) @ weights).sum()
            continue
        points, weights = gauss_points(block.shape, 3)
        tangents = np.einsum("pna,end->epad", face_gradients(block.shape, points), model.nodes[block.nodes])
        areas = np.linalg.norm(np.cross(tangents[:, :, 0], tangents[:, :, 1]), axis=2) @ weights
        total += block.thickness * areas.sum()
    return total * 2 ** len(model.mirrors)


@pytest.mark.slow
@pytest.mark.parametrize("elements", ["shell", "solid"])
@pytest.mark.parametrize("name", RIGS)
def test_chord_has_its_sections_steel(name, elements):
    case, model = preview(name, **{"mesh.elements": elements})
    assert volume(model, "chord") == pytest.approx(case.chord.area * case.chord.length, rel=0.003)


@pytest.mark.parametrize("name", FRAMES)
def test_bundled_joint_under_forces_is_meshed_soundly(name):
    _, model = preview(name, **{"mesh.quality": "draft"})
    assert model.mirrors == [2] and not [warning for warning in model.warnings if "element" in warning]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["tubular", "k-joint", "t-joint", "x-joint"])
def test_random_joints_are_meshed_soundly(kind):
    for number in range(8):
        _, model = preview(random_case(kind, 11, number))
        assert not [warning for warning in model.warnings if "element" in warning], number


def test_only_a_moment_out_of_the_plane_gives_up_symmetry():
    assert preview("rig-t-circular")[1].mirrors == [2]
    assert preview("rig-t-circular", **{"load.action": "out-of-plane-moment"})[1].mirrors == []
    assert preview("t-joint", **{"brace1.moment_out_of_plane": 1e6})[1].mirrors == []


@pytest.mark.slow
def test_unwelded_hidden_toe_is_not_tied_to_the_chord():
    def first_tied(toe):
        model = preview("rig-k-overlap", hidden_toe=toe)[1]
        return model.nodes[model.sets["brace2_foot"], 0].min()

    # It is free only within the hollow of brace 1, since that brace's own wall stands on the rest.
    outer, inner = (diameter / 2 * 2**0.5 for diameter in (88.9, 88.9 - 2 * 6.3))  # half of each footprint
    apart = 2 * outer - 63
    crossing = (apart**2 + inner**2 - outer**2) / (2 * apart) - (apart - outer)
    assert first_tied("unwelded") - first_tied("welded") == pytest.approx(crossing, abs=6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "overrides", "is_solid"),
    [
        ("rig-k-circular", {}, False),
        ("rig-y-mixed", {}, False),
        ("rig-k-overlap", {}, True),
        ("rig-y-mixed", {"brace1.diameter": 139.7}, True),  # it reaches the chord's corners
    ],
)
def test_joint_that_no_pattern_of_shells_fits_is_meshed_in_solids_and_says_so(name, overrides, is_solid):
    model = preview(name, **overrides)[1]
    assert model.is_solid == is_solid
    assert any("no regular pattern" in line for line in model.assumptions) == is_solid


def test_gmsh_fills_a_patch_between_two_arcs_with_the_arcs_between_them():
    turns = np.linspace(0, np.pi / 2, 9)
    inner, outer = (radius * np.column_stack([np.cos(turns), np.sin(turns)]) for radius in (10, 30))
    cells = filled({"ring": [Patch.ruled(inner, outer, np.array([0, 0.1, 0.2, 0.6, 1]))]})["ring"]
    assert cells.shape == (8, 8, 2)
    assert np.unique(np.linalg.norm(cells, axis=2).round(6)).tolist() == [10, 12, 14, 22, 30]


@pytest.mark.parametrize(
    ("case", "overrides", "key", "cause"),
    [
        ("rig-k-overlap", {"gap": -10}, "gap", "overlap of 8 %"),
        ("rig-k-overlap", {"gap": -200}, "gap", "overlap of 159 %"),
        ("rig-n-overlap", {"brace1.width": 100}, "gap", "cannot be the wider"),
        ("rig-k-circular", {"hidden_toe": "welded"}, "hidden_toe", "only an overlap"),
        ("rig-k-circular", {"brace1.through": True}, "brace1.through", "no [brace2]"),
        ("rig-t-rectangular", {"brace1.width": 160}, "brace1.width", "wider than the chord"),
        ("rig-t-rectangular", {"chord.radius": 3}, "chord.radius", "from 7.5"),
        ("rig-t-circular", {"brace1.diameter": None, "brace1.width": 80}, "brace1.width", "circular braces only"),
        ("rig-t-circular", {"load.displacement": 5}, "load.displacement", "load.rotation"),
        ("rig-t-circular", {"supports.chord_left": "roller"}, "supports.chord_right", "nothing holds"),
        ("k-gap-circular", {"gap": -5}, "gap", "overlap of 2 %"),
        ("t-joint", {"brace1.force": 0, "chord.moment_left": 0, "chord.moment_right": 0}, "brace1.force", "no load"),
        ("t-joint", {"brace1.thickness": 16}, "brace1.thickness", "too thick"),
        ("t-joint", {"brace1.weld": 20}, "brace1.weld", "three times"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_key(case, overrides, key, cause):
    with pytest.raises(shelljoint.InputError) as refusal:
        preview(case, **overrides)
    assert any(line.strip().startswith(f"{key}: ") and cause in line for line in str(refusal.value).splitlines())

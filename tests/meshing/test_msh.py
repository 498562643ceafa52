"""mesh.msh, as gmsh itself reads it."""

from types import SimpleNamespace

import numpy as np
import pytest

import shelljoint
from shelljoint.meshing.gmsh_session import gmsh_session
from shelljoint.meshing.msh import write_msh
from shelljoint.model.fe import Block, FEModel, Steel
from shelljoint.model.fe.shapes import brick_jacobians, brick_points
from shelljoint.pipeline import solvable

STEEL = Steel(210e3, 0.3)
CASES = ["node-kk", "yt-joint", "t-joint", "x-rectangular", "t-stub", "end-plate", "i-section-end-plate", "stub-2u"]
CUBE = np.array([(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], dtype=float)
SIDES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]


def opened(path):
    """Return the nodes, and for each group its elements' nodes by number, its least Jacobian and its size."""
    with gmsh_session() as gmsh:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.open(str(path))
        mesh, groups = gmsh.model.mesh, {}
        numbers, coordinates, _ = mesh.getNodes()
        for dimension, tag in gmsh.model.getPhysicalGroups():
            group = SimpleNamespace(elements={}, types=set(), least=np.inf, size=0.0)
            (entity,) = gmsh.model.getEntitiesForPhysicalGroup(dimension, tag)
            for kind, elements, nodes in zip(*mesh.getElements(dimension, entity), strict=True):
                group.elements |= dict(zip(elements.tolist(), nodes.reshape(len(elements), -1).tolist(), strict=True))
                group.types.add(mesh.getElementProperties(kind)[0])
                if dimension:
                    points, weights = mesh.getIntegrationPoints(kind, "Gauss3")
                    jacobians = mesh.getJacobians(kind, points, entity)[1].reshape(len(elements), -1)
                    group.least, group.size = (
                        min(group.least, jacobians.min()),
                        group.size + (jacobians @ weights).sum(),
                    )
            groups[dimension, gmsh.model.getPhysicalName(dimension, tag)] = group
    return coordinates.reshape(-1, 3)[np.argsort(numbers)], groups


def written(model, folder):
    write_msh(folder / "mesh.msh", model)
    return opened(folder / "mesh.msh")


def preview(case):
    resolved, analysis = solvable(shelljoint.load(case, quality="draft"))
    return analysis.preview(resolved)


def one_brick(corners, part="block"):
    """Corners and mid-side nodes that lie in one place are one node."""
    nodes, numbers = np.unique(np.vstack([corners, corners[SIDES].mean(axis=1)]), axis=0, return_inverse=True)
    return FEModel(nodes, [Block(part, "hex20", numbers.reshape(1, 20), STEEL)])


@pytest.mark.slow
@pytest.mark.parametrize("case", [*CASES, "laced-column"])
def test_gmsh_reads_the_models_nodes_elements_and_sets(case, tmp_path):
    model = preview(case)
    nodes, groups = written(model, tmp_path)
    assert nodes == pytest.approx(model.nodes, abs=1e-9)
    parts = {key: group for key, group in groups.items() if key[0]}
    assert {name for _, name in parts} == set(model.parts)
    assert sum(len(group.elements) for group in parts.values()) == model.element_count
    assert min(group.least for group in parts.values()) > 0
    number, volume, (points, weights) = 1, 0.0, brick_points(3)
    for block in model.blocks:
        elements = parts[3 if block.shape == "hex20" else 2, block.part].elements
        for own in block.nodes + 1:
            assert set(elements[number]) == set(own) and len(elements[number]) == len(set(own))
            number += 1
        if block.shape == "hex20":
            volume += (brick_jacobians(model.nodes[block.nodes], points) @ weights).sum()
    assert sum(group.size for key, group in parts.items() if key[0] == 3) == pytest.approx(volume, rel=2e-3)
    for name in (name for name in model.boundary_sets if not name.startswith("section")):
        assert {node - 1 for (node,) in groups[0, name].elements.values()} == set(model.sets[name].tolist())


@pytest.mark.parametrize(("axis", "other"), [(a, b) for a in range(3) for b in range(3) if a != b])
@pytest.mark.parametrize("side", [0, 1])
def test_brick_with_any_side_collapsed_is_a_prism_of_the_same_volume(axis, other, side, tmp_path):
    corners = CUBE.copy()
    corners[CUBE[:, axis] == side, other] = 0.5
    prism = written(one_brick(corners), tmp_path)[1][3, "block"]
    assert prism.types == {"Prism 15"} and prism.size == pytest.approx(0.5) and prism.least == pytest.approx(0.5)


@pytest.mark.parametrize("turn", range(4))
def test_quadrangle_with_a_collapsed_side_is_a_triangle(turn, tmp_path):
    nodes = np.array([(0, 0, 0), (2, 0, 0), (0, 2, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], dtype=float)
    shell = np.roll([[0, 1, 2, 2], [3, 4, 2, 5]], turn, axis=1).reshape(1, 8)
    triangle = written(FEModel(nodes, [Block("web", "quad8", shell, STEEL, 1.0)]), tmp_path)[1][2, "web"]
    assert triangle.types == {"Triangle 6"} and triangle.size == pytest.approx(2) and triangle.least == pytest.approx(4)


def test_users_names_do_not_break_the_file(tmp_path):
    model = one_brick(CUBE, 'the "lug"\n$EndPhysicalNames\\')
    model.sets = {name: np.array([n]) for n, name in enumerate(['a"', "a'", "Stütze 柱", "柱" * 60, "柱" * 61])}
    groups = written(model, tmp_path)[1]
    assert groups[3, "the 'lug' $EndPhysicalNames/"].size == pytest.approx(1)
    sets = {name: node for (dimension, name), own in groups.items() if not dimension for node in own.elements.values()}
    assert sets == {"a'": [1], "a' 2": [2], "Stütze 柱": [3], "柱" * 40: [4], "柱" * 40 + " 2": [5]}


def test_file_is_the_same_while_another_gmsh_is_in_use(tmp_path):
    model = one_brick(CUBE)
    model.sets = {"corner": np.array([0])}
    write_msh(tmp_path / "alone.msh", model)
    with gmsh_session():
        write_msh(tmp_path / "child.msh", model)
    assert (tmp_path / "alone.msh").read_bytes() == (tmp_path / "child.msh").read_bytes()

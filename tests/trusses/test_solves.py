"""The frame's own analysis, the joints' springs, and the verification of nodes."""

import csv
import json
import math

import frame_exports as exports
import numpy as np
import pytest
from private_slurm import running_slurm
from sweeping import command

import shelljoint
from shelljoint import InputError
from shelljoint.trusses.frame_analysis import Springs, loaded_frame
from shelljoint.trusses.readers import read_frame

E = 210_000


def loaded(folder, model, loads, supports):
    file = exports.write_csv(folder / "loads.csv", "combination,node,Fx (kN),Fy (kN),Fz (kN)", loads)
    return exports.geometry(folder, model) | {"loads": file, "supports": supports, "cap": 8, "weld": 5}


def frame_of(case):
    truss = shelljoint.load(case)
    return loaded_frame(read_frame(truss), truss)


def test_a_pinned_triangle_has_the_forces_of_statics_and_the_deflection_of_virtual_work(tmp_path):
    case = loaded(
        tmp_path, exports.warren((168.3, 6), (76.1, 4), 1), [("P", "T1", 0, 0, -100)], {"B0": "pinned", "B1": ["z"]}
    )
    found, length = frame_of(case).analysed(is_pinned=True), math.hypot(1400, 1500)
    tie, strut = 50e3 * 1400 / 1500, -50e3 * length / 1500
    assert found.frame.forces[0, :, 0, 0] == pytest.approx([tie, strut, strut], rel=1e-3)
    work = tie**2 * 2800 / (math.pi * 162.3 * 6) + 2 * strut**2 * length / (math.pi * 72.1 * 4)
    assert -found.movements[0, 2, 2] == pytest.approx(work / E / 100e3, rel=2e-3)


def test_springs_add_their_own_flexibility_to_a_cantilever(tmp_path):
    nodes = {
        "L": np.array([-500.0, 0, 0]),
        "C": np.zeros(3),
        "R": np.array([500.0, 0, 0]),
        "T": np.array([0, 0, 2000.0]),
    }
    ends = {"l": ("L", "C", (200, 200, 8)), "r": ("C", "R", (200, 200, 8)), "post": ("C", "T", (120, 60, 5))}
    model = exports.Model(nodes, {name: exports.Member(*own, exports.UP) for name, own in ends.items()})
    frame = frame_of(loaded(tmp_path, model, [("P", "T", 1, 0, 50)], {"C": "fixed"}))
    sprung, post = frame.analysed({(2, 0): Springs(100, 2e5, 3e8)}), frame.frame.bars[2].section.shape
    sideways, _, up = sprung.movements[0, 3]
    assert sideways == pytest.approx(1e3 * 1900**3 / (3 * E * post.I) + 1e3 * 1900**2 / 3e8, rel=0.01)
    assert up == pytest.approx(50e3 * 1900 / (E * post.A) + 50e3 / 2e5, rel=0.01)
    assert np.abs(sprung.frame.forces[0, 2, 0, [0, 1, 5]]) == pytest.approx([50e3, 1e3, 2e6], rel=1e-4)


def test_a_mechanism_is_refused(tmp_path):
    with pytest.raises(InputError, match="supports: the frame is a mechanism"):
        shelljoint.check(loaded(tmp_path, exports.warren(), [("P", "T1", 0, 0, -10)], {"B0": "pinned"}))


@pytest.mark.solver
@pytest.mark.parametrize("chord", [{"diameter": 219.1}, {"width": 200}])
def test_a_joints_rotational_stiffness_is_that_of_the_same_joint_in_a_rig(chord, tmp_path):
    """The rig's is the brace's rotation less that of its beams, and comes from a mesh of shells."""
    tubes = {
        "chord": chord | {"thickness": 8},
        "brace": {key: size / 2 for key, size in chord.items()} | {"thickness": 6},
    }
    members = {
        "chord": tubes["chord"] | {"through": True},
        "post": tubes["brace"] | {"angle": 90, "on": "chord", "weld": 6},
    }
    loads = {
        "bent": {"post": {"Mz": 1e6}, "chord.end": {"Mz": -5e5}},
        "pushed": {"post": {"N": -1e4}, "chord.end": {"Vy": 5e3}},
    }
    joint = {"kind": "joint", "material": "S355", "members": members, "loads": loads, "load": {"analysis": "stiffness"}}
    found = shelljoint.run(joint, tmp_path / "joint").quantities
    rig = {"kind": "tubular", "materials": {"steel": "S355"}, "chord": tubes["chord"], "load": {"action": "moment"}}
    rig["brace1"] = tubes["brace"] | {"angle": 90, "weld": 6, "length": 700}
    rig["chord"] = tubes["chord"] | {"length": 1600}
    in_the_rig = shelljoint.run(rig, tmp_path / "rig", overrides={"output.keep": "numbers"}).quantities
    assert found["post_rotational_stiffness_kNm_per_rad"] == pytest.approx(
        in_the_rig["initial_stiffness_kNm_per_rad"], rel=0.2
    )
    assert found["post_axial_stiffness_kN_per_mm"] > 0


@pytest.mark.solver
def test_the_springs_are_exported_and_make_the_truss_softer(tmp_path, capsys):
    model = exports.warren((150, 150, 5), (70, 70, 4), 2).renamed(lambda name: f"={name}")
    case = loaded(tmp_path, model, [("=P", "=T1", 0, 0, -20)], {"=B0": "pinned", "=B2": ["z"]})
    found = shelljoint.compare_frames(case, tmp_path / "out", quality="draft", jobs=1)
    (row,) = found.deflections
    assert not found.rigid_joints and row["rigid_mm"] <= row["pinned_mm"] < row["springs_mm"]
    with (found.folder / "springs.csv").open() as file:
        springs = {(row["member"], row["node"]): row for row in csv.DictReader(file)}
    alone, balanced = (float(springs[end]["axial_kN_per_mm"]) for end in (("'=u1", "'=B0"), ("'=d1", "'=B1")))
    assert len(springs) == 8 and balanced > 1.3 * alone  # the braces of a K joint hold one another
    assert springs["'=u1", "'=B0"]["axial_kN_per_mm"] == springs["'=d2", "'=B2"]["axial_kN_per_mm"]


@pytest.fixture
def failing(tmp_path):
    """Its two supports fail, and are mirror images."""
    model = exports.warren((139.7, 4), (60.3, 5), 2)
    loads = [("ULS", f"T{n}", 0, 0, -150) for n in (1, 2)]
    return loaded(tmp_path, model, loads, {"B0": "pinned", "B2": ["z"]}) | {"mesh": {"quality": "draft"}, "weld": 7}


@pytest.mark.solver
def test_equal_nodes_are_solved_once_and_equal_the_expanded_joint(failing, tmp_path):
    seen = []
    report = shelljoint.verify_truss(failing, tmp_path / "out", nodes=["B0", "B2"], jobs=1, progress=seen.append)
    joints = {joint.node: joint for joint in report.joints}
    alone = shelljoint.verify(shelljoint.expand(failing, node="B2"), tmp_path / "alone")
    assert seen[-1].total == 1 and report.verdict == joints["B0"].verdict == "fails"
    assert joints["B2"].utilisation == pytest.approx(alone.quantities["verified_utilisation"], rel=1e-3)
    assert (joints["B0"].method, joints["B1"].method) == ("finite elements", "formulas")
    assert json.loads((tmp_path / "out" / "truss.json").read_text())["verdict"] == "fails"
    assert 'href="nodes/' in (tmp_path / "out" / "report.html").read_text()
    seen.clear()
    assert shelljoint.verify_truss(failing, tmp_path / "out", nodes=["B0", "B2"], progress=seen.append) == report
    assert not any(step.running for step in seen)


@pytest.mark.solver
def test_nodes_are_verified_on_a_cluster(monkeypatch, tmp_path, capsys):
    line = [
        "verify",
        "truss-roof",
        "--node",
        "B0",
        "--quality",
        "draft",
        "--out",
        tmp_path / "out",
        "--keep",
        "numbers",
    ]
    with running_slurm() as cluster:
        cluster.adopt(monkeypatch)
        code, printed, _ = command(capsys, *line, "--executor", "slurm", "--set", "combinations=snow")
        cluster.drain()
    assert code == 1 and "T5" in printed  # the ridge is still open
    assert [row.split()[:2] for row in printed.splitlines() if "(finite elements)" in row] == [["B0", "passes"]]


def test_a_folder_of_the_users_is_left_alone(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match="holds other files"):
        shelljoint.verify_truss("truss-roof", tmp_path)

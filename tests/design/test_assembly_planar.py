"""A planar joint has the same design values whether it is written as a frame's joint or as any joint."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import shelljoint
from shelljoint.benchmarks.random_cases import random_case
from shelljoint.model.errors import InputError
from shelljoint.model.planar.chord_forces import feet_span, node_x, resultant
from shelljoint.pipeline.checking import verdict

BUNDLED = [
    *("t-joint", "y-joint", "x-joint", "t-rectangular", "x-rectangular", "k-gap-circular", "k-gap-rectangular"),
    *("k-overlap-circular", "n-gap-circular", "n-overlap-rectangular"),
]


def in_equilibrium(source):
    """Return a frame's joint whose left side balances the rest, and the shear on its right side."""
    case = shelljoint.load(source, overrides={"code": "both", "chord.area": None, "chord_stress": None})
    joint = case.description
    brought, (N, M) = resultant(joint), joint.chord.sides[1]
    V = -brought.across / 2
    if joint.chord.end_distances[0] is not None:
        N, M, V = -brought.along, -brought.moment, -brought.across
    chord = {"force_left": N + brought.along, "moment_left": M + brought.moment, "shear_left": V + brought.across}
    chord |= {"force_right": N, "moment_right": M, "shear_right": V}
    overrides = {f"chord.{key}": value for key, value in chord.items()}
    return shelljoint.load(case, overrides=overrides), V


def tube(member):
    sizes = {"diameter": member.b} if member.circular else {"width": member.b, "depth": member.h}
    optional = {"finish": member.finish, "radius": member.corner_radius}
    return sizes | {"thickness": member.thickness} | {key: value for key, value in optional.items() if value}


def as_any_joint(frame, shear):
    joint = frame.description
    chord, node = joint.chord, node_x(joint)
    members = {"chord": tube(chord) | {"offset": [node, 0, 0], "through": True}}
    (N, M), loads = chord.sides[1], {}
    if (distance := chord.end_distances[0]) is None:
        loads["chord.end"] = {"N": N, "Mz": M, "Vy": shear}
    else:
        members["chord"] |= {"through": False, "start": feet_span(joint)[0] - distance - node}
    for name, brace in joint.braces.items():
        weld = "butt" if brace.is_butt_welded else brace.weld
        place = {"angle": 180 - brace.angle, "on": ["chord", "brace2"] if joint.overlap else "chord"}
        if name == "brace2":
            place = {"angle": brace.angle, "offset": [joint.spacing.offset, 0, 0], "on": "chord"}
        members[name] = tube(brace) | place | {"weld": weld, "material": name}
        loads[name] = {"N": brace.force, "Mz": brace.moment, "My": brace.moment_out_of_plane}
    if joint.layout == "X":
        members["far"] = members["brace1"] | {"angle": 360 - joint.brace1.angle}
        loads["far"] = loads["brace1"] | {"Mz": -joint.brace1.moment}
    if chord.load:
        loads["chord"] = {"force": [0, -chord.load, 0], "at": [node, -chord.h / 2, 0], "width": chord.load_length}
    materials = {name: {"fy": m.fy, "fu": m.fu, "E": m.steel.E} for name, m in joint.members.items()}
    tables = {"kind": "joint", "material": "chord", "materials": materials, "members": members}
    return tables | {"loads": {"ULS": loads}, "gamma_M5": frame.gamma_M5}


def turned(tables, seed):
    """Return the joint turned in space, with other names, and with its members in another order."""
    draw = np.random.default_rng(seed)
    turn, case = Rotation.random(rng=draw).as_matrix(), shelljoint.load(tables)
    names = {name: f"m{number}" for name, number in zip(case.members, draw.permutation(9), strict=False)}
    members = {}
    for name in ("chord", *(name for name in reversed(case.members) if name != "chord")):
        old, table = case.members[name], tables["members"][name]
        x, y, _ = old.axes @ turn.T
        _, level, normal = shelljoint.Member(diameter=100, thickness=5, direction=x.tolist()).axes
        place = {"direction": x.tolist(), "roll": math.degrees(math.atan2(y @ normal, y @ level))}
        place |= {"offset": (turn @ old.offset).tolist(), "on": [names[host] for host in old.on]}
        members[names[name]] = {key: value for key, value in table.items() if key != "angle"} | place
    loads = {}
    for key, load in tables["loads"]["ULS"].items():
        name, dot, end = key.partition(".")
        in_space = {axis: (turn @ load[axis]).tolist() for axis in ("force", "at") if axis in load}
        loads[names[name] + dot + end] = load | in_space
    return tables | {"members": members, "loads": {"ULS": loads}}


def assert_the_same(frame, tables):
    expected, found = shelljoint.check(frame), shelljoint.check(tables)
    is_tipped = any(brace.moment_out_of_plane for brace in frame.braces.values())
    if expected.quantities["design_member_utilisation"] < 0.7 or not is_tipped:
        names = ["design_utilisation"] + ["design_load_factor", "design_member_utilisation"] * (not is_tipped)
        assert {name: found.quantities[name] for name in names} == pytest.approx(
            {name: expected.quantities[name] for name in names}, rel=1e-5
        )
        assert bool(found.broken_limits) == bool(expected.broken_limits)
    # A frame's joint leaves out the torsion that a moment out of the plane gives its chord.
    assert found.quantities["design_load_factor"] <= expected.quantities["design_load_factor"] * (1 + 1e-5)
    assert [f.value for f in found.fractures[:1]] == pytest.approx([f.value for f in expected.fractures[:1]], rel=1e-5)


@pytest.mark.parametrize("name", BUNDLED)
def test_a_bundled_frame_joint_gives_the_same_values_however_it_is_turned(name):
    frame, shear = in_equilibrium(name)
    tables = as_any_joint(frame, shear)
    assert_the_same(frame, tables)
    assert_the_same(frame, turned(tables, seed=len(name)))


@pytest.mark.parametrize("number", range(12))
@pytest.mark.parametrize("kind", ["k-joint", "t-joint", "x-joint"])
def test_a_random_frame_joint_gives_the_same_values(kind, number):
    frame, shear = in_equilibrium(random_case(kind, seed=5, number=number))
    tables = as_any_joint(frame, shear)
    assert_the_same(frame, turned(tables, seed=number) if number % 2 else tables)


@pytest.mark.parametrize("name", ["y-joint", "n-gap-circular", "n-overlap-rectangular"])
def test_a_mirror_image_gives_the_same_values(name):
    frame, shear = in_equilibrium(name)
    tables = as_any_joint(frame, shear)
    for member_name, member in tables["members"].items():
        member["offset"] = [-member.get("offset", [0])[0], 0, 0]
        if member_name != "chord":
            member["angle"] = 180 - member["angle"]
            tables["loads"]["ULS"][member_name]["Mz"] *= -1
    (N, M), _ = frame.description.chord.sides
    tables["loads"]["ULS"]["chord.end"] = {"N": N, "Mz": M, "Vy": -shear - resultant(frame.description).across}
    assert_the_same(frame, tables)


def test_the_published_t_joint_keeps_its_resistance_under_the_names_of_its_case():
    # Section 3.2 of Vieira (2007): 51.07 kN.
    tables = turned(as_any_joint(*in_equilibrium("t-joint")), seed=1)
    report, (_, brace) = shelljoint.check(tables), tables["members"]
    assert report.quantities[f"design_resistance_{brace}_kN"] == pytest.approx(51.07, rel=1e-3)
    assert report.governing.startswith(f"chord face at {brace}")
    assert verdict(report) == "passes"
    assert "brace1" not in repr(report)


def test_the_chord_need_not_be_the_first_member():
    post = {"section": "CHS 76.1x5", "on": "boom", "weld": "butt"}
    members = {"post": post, "boom": {"section": "CHS 168.3x6.3", "angle": 90, "through": True}}
    loads = {"boom.start": {"Vy": -25e3}, "boom.end": {"Vy": 25e3}}
    report = shelljoint.check({"kind": "joint", "material": "S355", "members": members, "loads": {"ULS": loads}})
    # (2.8 + 14.2 x 0.4522^2) x 13.357^0.2 x 355 x 6.3^2 = 5.7033 x 1.6794 x 14 090 = 134.95 kN
    assert report.quantities["design_utilisation"] == pytest.approx(50 / 134.95, rel=1e-3)


def test_braces_that_lean_the_same_way_are_no_k_joint():
    brace = {"section": "CHS 76.1x5", "on": "chord", "angle": 45}
    members = {"chord": {"section": "CHS 168.3x6.3", "through": True}, "a": brace, "b": brace | {"offset": [150, 0, 0]}}
    loads = {"ULS": {"a": {"N": 5e4}, "b": {"N": -5e4}}}
    with pytest.raises(InputError, match="a, b: the braces on one side of the chord do not lean away"):
        shelljoint.check({"kind": "joint", "material": "S355", "members": members, "loads": loads})

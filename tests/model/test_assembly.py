"""The geometry and the statics of any joint, with no mesh."""

import math
import tomllib

import numpy as np
import pytest
import shapely

import shelljoint
from shelljoint import Assembly, InputError, Load, Member, Plate
from shelljoint.model.assembly.feet import feet_of
from shelljoint.model.assembly.statics import loading_of
from shelljoint.model.assembly.symmetry import mirrors_of
from shelljoint.pipeline.expanding import joint_file

CHORD = {"section": "CHS 200x8", "through": True}
BRACE = {"section": "CHS 100x5", "angle": 90, "on": "chord", "weld": 6}
LUG = {"thickness": 10, "length": 200, "height": 100, "on": "chord"}


def joint(members=None, **tables):
    members = {"chord": CHORD} | (members or {})
    return shelljoint.load({"kind": "joint", "material": "S355", "members": members} | tables)


def refusal(members=None, **tables):
    with pytest.raises(InputError) as caught:
        joint(members, **tables)
    return str(caught.value)


def mirrors(case):
    return mirrors_of(case, loading_of(case, next(iter(case.loads))))


def test_a_members_axes_follow_from_its_angle_and_plane():
    x, y, z = Member(section="SHS 100x5", angle=135, plane=-30).axes
    assert x == pytest.approx(np.array([-1, math.cos(math.pi / 6), -0.5]) / math.sqrt(2))
    assert z == pytest.approx([0, 0.5, math.cos(math.pi / 6)])
    assert np.cross(x, y) == pytest.approx(z)


@pytest.mark.parametrize(("angle", "plane"), [(135, -30), (270, 0), (40, 90), (200, 60), (180, 0)])
def test_a_direction_gives_the_same_axes_as_its_angles(angle, plane):
    axes = Member(section="SHS 100x5", angle=angle, plane=plane).axes
    assert Member(section="SHS 100x5", direction=3 * axes[0]).axes == pytest.approx(axes)


@pytest.mark.parametrize("section", ["RHS 250x200x16", "SHS 100x12.5", "RHS 300x100x5", "CHS 100x10"])
def test_the_distance_to_a_tube_is_the_distance_to_its_outline(section):
    chord = joint({"chord": {"section": section, "through": True}}).layout.bodies["chord"]
    y, z = np.random.default_rng(0).uniform(-200, 200, (2, 5000))
    expected = shapely.distance(chord.outline.boundary, shapely.points(y, z))
    expected[shapely.contains_xy(chord.outline, y, z)] *= -1
    assert chord.to_outside(np.column_stack([0 * y, y, z])) == pytest.approx(expected, abs=0.2)


def test_a_round_brace_is_cut_along_the_line_in_which_two_cylinders_meet():
    (joining,) = joint({"d": BRACE}).layout.joinings
    x, y, z = joining.points.T
    assert np.hypot(y, z) == pytest.approx(100, abs=0.05)
    assert np.hypot(x, z) == pytest.approx(47.5)
    assert y.min() == pytest.approx(math.sqrt(100**2 - 47.5**2), abs=0.05)


@pytest.mark.parametrize("gap", [25, 2, -40])
def test_a_gap_is_measured_between_the_toes_on_the_chords_face(gap):
    case = joint({"left": BRACE | {"angle": 120}, "right": BRACE | {"angle": 45, "beside": "left", "gap": gap}})
    toes = [(50 - 100 * math.cos(math.radians(angle))) / math.sin(math.radians(angle)) for angle in (60, 45)]
    assert case.layout.bodies["right"].origin[0] == pytest.approx(gap + sum(toes), abs=0.02)
    assert ("right to left" in [weld.name for weld in case.welds]) == (gap < 0)


def test_the_check_sees_a_gap_as_it_sees_the_same_offset():
    braces = {"left": BRACE | {"angle": 135}, "right": BRACE | {"angle": 45, "beside": "left", "gap": 30}}
    loads = {"a": {"left": {"N": -1e5}, "right": {"N": 1e5}}}
    by_gap = joint(braces, loads=loads)
    offset = by_gap.layout.bodies["right"].origin
    by_offset = joint(braces | {"right": BRACE | {"angle": 45, "offset": offset}}, loads=loads)
    assert shelljoint.check(by_gap).quantities == pytest.approx(shelljoint.check(by_offset).quantities)
    assert shelljoint.load(by_gap.resolved(), overrides={"members.right.gap": 40}).resolved().members["right"].offset[
        0
    ] == pytest.approx(offset[0] + 10)


@pytest.mark.parametrize("overlap", [0.5, 3, 10, 60, 130])
def test_an_overlap_of_any_size_is_laid_out(overlap):
    case = joint({"left": BRACE | {"angle": 135}, "right": BRACE | {"angle": 45, "beside": "left", "gap": -overlap}})
    assert {foot.part for foot in feet_of(case)} == {"left", "right"}


@pytest.mark.parametrize(
    ("members", "tables", "words"),
    [
        ({"d": BRACE | {"offset": [0, 0, 180]}}, {}, "members.d.on: it misses chord by 30 mm"),
        ({"d": BRACE | {"section": "CHS 240x5"}}, {}, "members.d.on: its wall passes chord by 20 mm"),
        ({"a": BRACE, "b": BRACE | {"offset": [80, 0, 0]}}, {}, "members.b: it runs 20 mm into a"),
        ({"d": BRACE | {"on": "cord"}}, {}, 'did you mean "chord"?'),
        ({"a": BRACE | {"on": "b"}, "b": BRACE | {"on": "a", "angle": 45}}, {}, "cannot each be cut to the other"),
        ({"d": {"section": "CHS 100x5", "angle": 90}}, {}, "members.d: nothing says where it starts"),
        ({"d": {"section": "CHS 100x5", "on": "chord"}}, {}, "members.d.angle: it is missing"),
        ({"d": BRACE | {"length": 110}}, {}, "members.d.length: its end would lie among the welds"),
        ({"chord": {"section": "CHS 200x8", "start": -50}}, {"plates": {"p": LUG}}, "passes the open end of chord"),
        ({"d": BRACE | {"weld": 60}}, {}, "members.d.weld: a leg of 60 is over three times"),
        ({"d": BRACE | {"section": "UPN 100"}}, {}, "is a rolled channel"),
        ({}, {"material": "steel"}, "material: it is missing"),
        ({"d": BRACE | {"web": 50}}, {}, "members.d.web: a circular tube has none"),
        ({"d": {"section": "CHS 100x5", "angle": 90, "start": 130}}, {}, "the nearest part, chord, is 30 mm away"),
        (
            {},
            {"plates": {"p": {"thickness": 10, "outline": [[0, 107], [80, 107], [0, 200]], "on": "chord"}}},
            "by 7 mm",
        ),
        (
            {},
            {"plates": {"p": {"thickness": 10, "outline": [[0, 0], [50, 0], [0, 50]], "on": "chord"}}},
            "nothing of it",
        ),
        ({}, {"plates": {"p": LUG | {"holes": [[500, 0, 20]]}}}, "plates.p.holes: number 1 lies outside"),
        (
            {},
            {"plates": {"p": LUG | {"holes": [[0, 100, 204]]}}},
            "plates.p.holes: number 1 cuts the plate into pieces",
        ),
        ({}, {"plates": {"chord": LUG}}, "[members] has a part of this name too"),
        ({"d": BRACE | {"on": "p"}}, {"plates": {"p": LUG}}, "to slot it on to the plate, give `slot`"),
        ({}, {"loads": {"a": {"chord": {"N": 1e3}}}}, 'did you mean "chord.'),
        ({}, {"loads": {"a": {"chord": {"end": {"N": 1e3}}}}}, 'in quotes, as in "chord.end"'),
        ({}, {"loads": {"a": {"chord": {"force": [0, 1e3, 0]}}}}, "loads.a.chord.at: it is missing"),
        ({}, {"supports": {"chord.start": "clamped"}}, 'must be "fixed", "pinned"'),
        (
            {"d": BRACE},
            {"supports": {"chord.start": "pinned"}, "loads": {"a": {"d": {"N": 1e5}}}},
            "supports: they leave the joint free to turn about z",
        ),
    ],
)
def test_a_joint_that_cannot_be_built_is_refused_by_name(members, tables, words):
    assert words in refusal(members, **tables)


@pytest.mark.parametrize("tables", [{}, {"supports": {"chord.start": "fixed"}}])
def test_a_load_that_never_reaches_the_joint_is_not_solved(tables, tmp_path):
    with pytest.raises(InputError, match="goes straight into a support"):
        shelljoint.run(joint({"d": BRACE}, loads={"a": {"chord.start": {"N": 1e5}}}, **tables), tmp_path)


def test_a_load_far_from_its_part_is_questioned():
    case = joint(plates={"p": LUG}, loads={"a": {"p": {"force": [1e3, 0, 0], "at": [0, 2000, 0]}}})
    assert "acts 1800 mm away" in loading_of(case, "a").warnings[0]


def test_the_first_members_start_takes_what_is_left_over():
    case = joint({"d": BRACE | {"angle": 60, "offset": [50, 0, 0]}}, loads={"a": {"d": {"N": 1e5}}})
    loading, start = loading_of(case, "a"), case.layout.ends["chord.start"]
    across = 1e5 * math.sin(math.pi / 3)
    assert loading.at_ends["chord.start"].along(start.axes) == pytest.approx([5e4, across, 0, 0, 0, -50 * across])
    assert "N = 50 kN, Vy = 86.6 kN, Mz = -4.33 kNm" in loading.notes[0]
    assert not loading.warnings


def test_what_is_left_over_is_questioned_if_that_ends_forces_were_given():
    loads = {"a": {"chord.start": {"N": 1e5}, "chord.end": {"N": -1e5}}}
    assert "out of equilibrium" in loading_of(joint(loads=loads), "a").warnings[0]


@pytest.mark.parametrize(
    ("brace", "load", "planes"),
    [
        ({}, {"N": 1e5}, [0, 1, 2]),
        ({}, {"N": 1e5, "Mz": 1e6}, [2]),
        ({}, {"My": 1e6}, [0, 1]),
        ({}, {"Mx": 1e6}, []),
        ({"weld": 8}, {"N": 1e5}, [0, 2]),
        ({"material": "S235"}, {"N": 1e5}, [0, 2]),
        ({"section": "CHS 100x5.2"}, {"N": 1e5}, [0, 2]),
    ],
)
def test_symmetry_needs_the_parts_the_welds_the_steels_and_the_loads(brace, load, planes):
    case = joint({"up": BRACE, "down": BRACE | {"angle": 270} | brace}, loads={"a": {"up": load, "down": load}})
    assert mirrors(case) == planes


def test_a_plate_in_a_plane_of_symmetry_keeps_its_freedom_to_buckle():
    pull = {"force": [0, 1e5, 0], "at": [0, 200, 0]}
    loads = {"a": {"p": pull, "chord.start": {"Vy": 5e4}, "chord.end": {"Vy": -5e4}}}
    assert mirrors(joint(plates={"p": LUG}, loads=loads)) == [0]


def test_python_builds_the_same_joint_as_a_case_file():
    built = Assembly(
        material="S355",
        members={"chord": Member(**CHORD), "d": Member(**BRACE)},
        plates={"p": Plate(**LUG, plane=180)},
        loads={"a": {"d": Load(N="-50 kN")}},
    )
    loaded = joint({"d": BRACE}, plates={"p": LUG | {"plane": 180}}, loads={"a": {"d": {"N": -5e4}}})
    assert built.model_dump(exclude={"catalogue"}) == loaded.model_dump(exclude={"catalogue"})
    with pytest.raises(InputError, match='thicknes: unknown key; did you mean "thickness"'):
        Plate(thicknes=10, length=100, height=50)


def test_each_part_has_the_strength_of_its_own_thickness():
    case = joint(plates={"p": LUG | {"thickness": 25}})
    assert (case.steel_of("chord").fy, case.steel_of("p").fy) == (355, 345)


@pytest.mark.parametrize("name", ["k-gap-circular", "n-gap-circular", "k-overlap-circular", "x-joint", "t-rectangular"])
def test_an_expanded_frame_joint_is_in_equilibrium_and_has_the_same_design_value(name):
    expanded = shelljoint.load(tomllib.loads(joint_file(shelljoint.expand(name))))
    assert all("nothing" in loading_of(expanded, case).notes[0] for case in expanded.loads)
    assert expanded.model_dump() == shelljoint.expand(name).model_dump()
    given, general = (shelljoint.check(case).quantities["design_utilisation"] for case in (name, expanded))
    if len(expanded.welds) > 1 and name != "x-joint":  # its chord now carries the moment of the eccentricity
        assert given <= general < 1.06 * given
    else:
        assert general == pytest.approx(given, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "overrides", "words"),
    [("stub-2u", {}, "kind: "), ("rig-t-circular", {"load.chord_preload": -1e5}, "load.chord_preload: ")],
)
def test_what_a_general_joint_cannot_describe_is_not_expanded(name, overrides, words):
    with pytest.raises(InputError, match=words):
        shelljoint.expand(name, overrides=overrides)


@pytest.mark.parametrize("diameter", [60.3, 88.9, 109.55, 131.5, 168.3])
def test_a_foot_has_a_crown_at_each_end_even_where_its_outline_has_no_point_on_the_seam(diameter):
    post = {"diameter": diameter, "thickness": 6, "angle": 90, "on": "chord"}
    members = {"chord": {"section": "CHS 219.1x8", "through": True}, "post": post}
    (foot,) = feet_of(shelljoint.load({"kind": "joint", "material": "S355", "members": members}))
    assert foot.stations[:2] == pytest.approx([(6 - diameter) / 2, (diameter - 6) / 2], abs=0.1)

"""A frame's forces at a joint, against statics."""

import pytest

import shelljoint
from shelljoint.model.planar.chord_forces import feet_span, side_forces
from shelljoint.model.planar.frame_forces import balanced, readings
from shelljoint.model.planar.member_lengths import with_members


def joint(name, **overrides):
    return shelljoint.load(name, overrides={key.replace("__", "."): v for key, v in overrides.items()}).description


def test_balanced_forces_are_kept_without_a_word():
    found = balanced(joint("t-joint"))
    assert found.joint.chord.sides == [pytest.approx((0, 12.9e6), abs=1e-6)] * 2
    assert not found.warnings and not found.notes


def test_chord_moment_falls_off_from_the_node_as_in_a_simple_span():
    solved = with_members(balanced(joint("t-joint")).joint)
    for x, side in zip(feet_span(solved), side_forces(solved), strict=True):
        assert side[:3] == pytest.approx((0, 12.9e6 - 25e3 * abs(x), 25e3), abs=1e-6)


def test_eccentric_braces_bend_the_chord_and_are_named():
    """Two braces of 600 kN at 50° put 771.3 kN along the chord, 36.26 mm from its axis."""
    found = balanced(joint("k-gap-circular"))
    (N_left, M_left), (N_right, M_right) = found.joint.chord.sides
    assert (N_left, N_right) == pytest.approx((-250e3, -1021.34e3), rel=1e-4)
    assert M_left == pytest.approx(-M_right) and abs(M_left) == pytest.approx(771.3e3 * 36.26 / 2, rel=1e-3)
    assert len(found.warnings) == 1 and "27.97 kNm" in found.warnings[0]


def test_either_side_may_be_called_the_left():
    exchanged = balanced(joint("k-gap-circular", chord__force_left=-1021.34e3, chord__force_right=-250e3))
    assert exchanged.joint.chord.sides == balanced(joint("k-gap-circular")).joint.chord.sides
    assert "exchanged" in exchanged.notes[0]


def test_missing_chord_force_goes_to_the_side_that_makes_it_larger():
    found = balanced(joint("k-gap-circular", chord__force_right=-250e3))
    assert min(N for N, _ in found.joint.chord.sides) == pytest.approx(-1021.34e3, rel=1e-4)
    assert "771.3 kN" in found.warnings[0]


def test_either_side_may_take_a_missing_force_unless_both_ways_are_compression():
    idle = joint("k-gap-circular", chord__force_left=0, chord__force_right=0)
    ways = [[N for N, _ in reading.joint.chord.sides] for reading in readings(idle)]
    assert ways == [pytest.approx([0, -771.34e3], abs=10), pytest.approx([771.34e3, 0], abs=10)]
    assert len(readings(joint("k-gap-circular", chord__force_left=-800e3, chord__force_right=-800e3))) == 1


def test_shears_get_the_signs_that_balance_and_one_that_passes_through_has_two():
    overhung = balanced(joint("t-joint", chord__shear_left=80e3, chord__shear_right=30e3))
    assert overhung.joint.chord.signed_shears == (80e3, -30e3) and not overhung.warnings
    through = readings(joint("k-gap-circular", chord__shear_left=90e3, chord__shear_right=90e3))
    assert sorted(round(reading.joint.chord.signed_shears[0]) for reading in through) == [-90e3, 90e3]


def test_what_small_shears_cannot_carry_is_a_load_on_the_chord():
    found = balanced(joint("t-joint", chord__shear_left=5e3, chord__shear_right=5e3))
    assert found.joint.chord.load == pytest.approx(-40e3) and "chord.load = -40 kN" in found.warnings[0]


def test_side_that_ends_takes_no_shear_and_no_moment():
    forces = {"chord__moment_left": 0, "chord__moment_right": 0, "brace1__moment": 2e6}
    left, right = side_forces(balanced(joint("t-joint", chord__end_distance_left=200, **forces)).joint)
    assert left == (0, 0, 0, 0, 0) and pytest.approx(50e3) == right.V


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"chord.end_distance_left": 20}, "needs at least"),
        (
            {"chord.end_distance_left": 200, "chord.force_left": -1e5, "chord.force_right": -1e5},
            "an open end carries no",
        ),
    ],
)
def test_open_end_that_cannot_be_solved_is_refused_by_its_key(overrides, cause):
    problems = shelljoint.load("t-joint", overrides=overrides).solving_problems()
    assert any(problem.key == "chord.end_distance_left" and cause in problem for problem in problems)


@pytest.mark.parametrize(("moment", "arm"), [(7.5e6, 150), (0, None), (1e9, 300)])
def test_support_by_an_open_end_stands_where_the_moment_falls_to_zero(moment, arm):
    """It stays between the foot and the end."""
    foot = feet_span(joint("t-joint"))[1]
    keys = {"chord__end_distance_right": 300 - foot, "chord__shear_right": 50e3}
    found = balanced(joint("t-joint", chord__moment_left=moment, chord__moment_right=moment, **keys))
    assert [M for _, M in found.joint.chord.sides] == pytest.approx([50e3 * (arm or foot)] * 2)
    assert bool(found.warnings) == (arm != 150)

"""β, γ, τ and n of every kind of hollow joint, against hand calculations."""

import math

import pytest

import shelljoint
from shelljoint.model.planar.joint_ratios import RATIOS

AREA = math.pi * (200 - 8) * 8
MODULUS = math.pi * (200**4 - 184**4) / 32 / 200
CHORD, BRACE = {"diameter": 200, "thickness": 8}, {"diameter": 120, "thickness": 6, "angle": 90}
BY_HAND = {"beta": 0.6, "gamma": 12.5, "tau": 0.75}


def ratios(case, **overrides):
    quantities = shelljoint.check(case, overrides=overrides).quantities
    return {name: quantities[name] for name in RATIOS if name in quantities}


def test_in_a_rig_n_is_the_preload_s():
    rig = {
        "kind": "tubular",
        "chord": CHORD | {"length": 1500},
        "brace1": BRACE | {"length": 600},
        "materials": {"steel": {"fy": 355}},
        "load": {"chord_preload": -0.4 * AREA * 355},
        "design": {"fy": 300},
    }
    assert ratios(rig) == BY_HAND | {"n": -0.4}


@pytest.mark.parametrize(("positive", "sign"), [("tension", 1), ("compression", -1)])
def test_under_a_frame_s_forces_n_is_the_worse_side_s(positive, sign):
    forces = {"force_left": sign * -300e3, "force_right": sign * -300e3, "moment_left": 5e6, "moment_right": -12e6}
    joint = {
        "kind": "t-joint",
        "positive_force": positive,
        "chord": CHORD | forces | {"fy": 355},
        "brace1": BRACE | {"fy": 355, "force": sign * -50e3},
    }
    assert ratios(joint) == pytest.approx(BY_HAND | {"n": (-300e3 / AREA - 12e6 / MODULUS) / 355})


def general(chord, brace):
    members = {"chord": chord | {"through": True}, "post": brace | {"angle": 90, "on": "chord", "weld": 6}}
    loads = {"ULS": {"chord.end": {"N": -500e3}, "post": {"N": -1}}}
    return {"kind": "joint", "materials": {"steel": {"fy": 355}}, "members": members, "loads": loads}


def test_general_joint_has_the_planar_kinds_ratios():
    assert ratios(general(CHORD, BRACE)) == pytest.approx(BY_HAND | {"n": -500e3 / AREA / 355}, rel=1e-4)


@pytest.mark.parametrize(
    ("turned", "beta", "gamma"), [({}, 60 / 120, 10), ({"roll": 90}, 100 / 120, 10), ({"plane": 90}, 60 / 180, 15)]
)
def test_beta_of_rectangles_takes_the_sides_across_the_joint(turned, beta, gamma):
    joint = general({"width": 120, "depth": 180, "thickness": 6}, {"width": 60, "depth": 100, "thickness": 4} | turned)
    found = ratios(joint)
    assert (found["beta"], found["gamma"]) == pytest.approx((beta, gamma))


def test_other_kinds_have_none():
    assert ratios("t-stub") == {} and ratios("gusset-top").keys() == RATIOS.keys()

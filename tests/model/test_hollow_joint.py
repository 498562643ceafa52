"""Hollow sections against catalogues, and the two forms of case file against each other."""

import pickle

import pytest

import shelljoint
from shelljoint.model.params import Conflict
from shelljoint.model.planar.description import RIGID, Slant, Spacing
from shelljoint.model.sections.tube_properties import HollowSection


@pytest.mark.parametrize(
    ("section", "in_centimetres"),
    [  # EN 10219-2, to its three figures
        (HollowSection(168.3, 168.3, 6.3, circular=True), (32.1, 1053, 125, 165)),
        (HollowSection(100, 100, 5, circular=False), (18.4, 271, 54.2, 64.6)),
        (HollowSection(100, 200, 6, circular=False), (33.6, 1703, 170, 213)),
    ],
)
def test_section_properties(section, in_centimetres):
    assert (section.A / 1e2, section.I / 1e4, section.W / 1e3, section.Wpl / 1e3) == pytest.approx(
        in_centimetres, 0.004
    )


def test_axes_meet_on_the_chords_axis_when_the_feet_fill_their_span():
    brace = Slant(100, 45)
    gap = 200 - 100 * 2**0.5  # the axes cross the face of a chord 200 deep, 200 apart
    assert Spacing.of_gap(gap, 200, brace, brace) == pytest.approx((gap, 0, 0), abs=1e-9)
    assert Spacing.of_eccentricity(25, 200, brace, brace) == pytest.approx((gap + 50, 25, 50))


def test_both_forms_describe_the_same_joint():
    rig = shelljoint.load("yt-joint")
    tubes = {
        name: {"diameter": member.b, "thickness": member.thickness, "fy": 300}
        for name, member in rig.description.members.items()
    }
    tubes["chord"] |= {"force_left": 0, "force_right": -50_000}
    tubes["brace1"] |= {"angle": rig.brace1.angle, "force": -80_000}
    tubes["brace2"] |= {"angle": rig.brace2.angle, "force": 90_000}
    framed = shelljoint.load({"kind": "k-joint", "gap": rig.gap, **tubes}).description
    assert (framed.layout, framed.spacing) == ("K", rig.description.spacing)
    assert [member.A for member in framed.members.values()] == [rig.chord.area, rig.brace1.area, rig.brace2.area]
    assert framed.brace2.force == 90_000 and not framed.ends


def test_supports_become_stiffnesses():
    supports = {"chord_left": "roller", "chord_right": "fixed", "brace2": "pinned", "brace1": "pinned"}
    ends = shelljoint.load("yt-joint", overrides={"supports": supports}).description.ends
    assert ends["chord_left"].springs == ends["brace1"].springs == (0, RIGID, 0)
    assert ends["chord_right"].is_fixed and ends["brace2"].springs == (RIGID, RIGID, 0)


def test_conflict_is_text_that_keeps_its_key():
    conflict = pickle.loads(pickle.dumps(Conflict("rods.rows", "row 1: too high")))
    assert conflict == "rods.rows: row 1: too high" and conflict.key == "rods.rows"

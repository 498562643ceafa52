"""The design load of the tubular FE case, against Vieira (2007) and beam theory."""

import math

import pytest
from pytest import approx

from shelljoint import check, load
from shelljoint.design.hollow.rig_statics import frame_forces

T_JOINT = {"brace2": None, "gap": None}
AS_THESIS = {"design.code": "cidect", "design.chord_stress": "compressed-side"}
L, EI = 2052, 227390.8 * math.pi / 64 * (114.3**4 - 102.26**4)


def frame(ends="fixed", brace1="free", **changes):
    supports = {"chord_left": ends, "chord_right": ends, "brace1": brace1}
    return frame_forces(load("yt-joint", overrides={"design.supports": "case", "supports": supports} | changes))


def test_the_frame_gives_the_forces_of_the_thesis():
    """Sections 3.3.1 and 3.4. The lengths are inferred, and the moment on the right is 0.8 % over the printed one."""
    unit = frame_forces(load("yt-joint"))[1]
    assert (137 * unit.N_left, 137 * unit.N_right, 137 * unit.brace2) == approx((65.75, -70.39, 176.67), rel=2e-3)
    assert (0.121 * unit.M_left, 0.121 * unit.M_right) == approx((7.35, 3.38), rel=0.01)


def test_design_loads_of_the_yt_joint():
    report = check("yt-joint", overrides=AS_THESIS)
    assert report.quantities["design_load_without_moment_kN"] == approx(137.4, abs=0.05)
    # The thesis prints the resistance under 121 kN, 121.62. The load that equals its own resistance lies between.
    assert 121 < report.quantities["design_load_kN"] < 121.62
    assert report.governing == "chord face at brace1 (CIDECT)" and report.broken_limits == ()
    assert report.modes[0].values["N1_Rd_kN"] == approx(report.quantities["design_load_kN"])


def test_eurocode_takes_the_preload_side_and_the_larger_moment():
    found = check("yt-joint").quantities
    P = found["design_load_en1993_kN"]
    assert found["design_load_kN"] == approx(P)  # the thesis's reading is not the default
    n = (7.35e6 / 52677.5 - 58.08e3 / 2047.83) / 250 * P / 121
    assert approx(1 - 0.3 * n * (1 + n), rel=1e-3) == P / 144.16


@pytest.mark.parametrize(("gap", "printed"), [(10.33, 121), (30, 114), (50, 112), (70, 113), (90, 111), (110, 108)])
def test_gap_study_of_table_6_3(gap, printed):
    case = load("yt-joint", overrides=AS_THESIS | {"gap": gap})
    report = check(case, overrides={"brace2.length": (1026 - case.brace2_offset) / math.cos(math.radians(39.409))})
    assert report.quantities["design_load_kN"] == approx(printed, abs=1)
    assert any("e/d0" in limit for limit in report.broken_limits) == (gap > 11)


def test_t_joint_of_section_3_2():
    """Its 12.90 kNm under 50 kN are those of a fixed span of 2064 mm, and leave a resistance of 51.07 kN."""
    report = check("yt-joint", overrides=T_JOINT | {"chord.length": 2064})
    assert 50 < report.quantities["design_load_kN"] < 51.07


def test_chord_moment_of_a_t_joint_is_a_beams():
    assert frame("fixed", **T_JOINT)[1].M_left == approx(L / 8)
    assert frame("pinned", **T_JOINT)[1].M_right == approx(L / 4)
    spring = {"type": "springs", "rotational": 2 * EI / L}  # takes half of the fixed end's moment
    assert frame(spring, **T_JOINT)[1].M_left == approx(3 * L / 16)


def test_a_plate_lies_between_a_pin_and_a_fixed_end():
    plate = {"type": "plate", "width": 250}
    thin, thick = (frame(plate | {"thickness": t}, **T_JOINT)[1].M_left for t in (1, 200))
    assert (thin, thick) == approx((L / 4, L / 8), rel=2e-3)
    assert frame(plate | {"thickness": 1, "bearing": True}, **T_JOINT)[1].M_left == approx(L / 8)


@pytest.mark.parametrize(("end", "factor"), [("pinned", 3), ("guided", 4)])
def test_a_held_brace_resists_the_turn_of_a_propped_cantilever(end, factor):
    """The formula leaves out the chord's stretching, which is worth under 1 %."""
    unit = frame(brace1=end, **T_JOINT, **{"supports.chord_left": "pinned"})[1]
    brace = factor * 189114.6 * math.pi / 64 * (73**4 - 62.68**4) / 600
    turn, flexibility = L**2 / (128 * EI), 5 * L / (64 * EI)
    assert abs(unit.M_left - unit.M_right) == approx(turn / (flexibility + 1 / brace), rel=0.01)


def test_y_joint_shares_its_thrust_between_the_ends():
    unit = frame(**T_JOINT, **{"brace1.angle": 60})[1]
    assert (unit.N_left, unit.N_right, unit.M_left) == approx((0.25, -0.25, math.sin(math.pi / 3) * L / 8))


def test_preload_stresses_the_chord():
    preloaded = T_JOINT | {"load.chord_preload": -200e3}
    assert frame(**preloaded)[0].N_right == approx(-200e3)
    face = check("yt-joint", overrides=preloaded).modes[0]
    assert face.values["np"] == approx(-(200e3 / 2047.83 + face.resistance * 1e3 * L / 8 / 52677.5) / 250, rel=1e-5)


def test_a_long_chord_yields_before_its_face():
    report = check("yt-joint", overrides=T_JOINT | {"chord.length": 6000})
    assert report.governing.startswith("chord yield")
    assert report.quantities["design_load_kN"] == approx(250 * 52677.5 * 8 / 6000 / 1e3, rel=1e-5)


def test_axes_that_meet_on_or_before_the_chords_axis():
    steep = {"brace1.angle": 40, "brace1.diameter": 40, "brace2.diameter": 40, "brace2.angle": 40}
    concentric = 10 - load("yt-joint", overrides=steep | {"gap": 10}).brace2_offset
    loads = [check("yt-joint", overrides=steep | {"gap": concentric + d}).quantities for d in (-1.01, 0, 1.01)]
    assert [found["design_load_kN"] for found in loads] == approx([loads[1]["design_load_kN"]] * 3, rel=0.01)


def test_strong_steel_is_reduced_by_eurocode_and_outside_cidect():
    report = check("yt-joint", overrides={"design.fy": 420})
    punching = [mode.resistance for mode in report.modes if mode.name.startswith("punching at brace1")]
    assert punching == approx([199.273 * 420 / 250, 0.9 * 199.273 * 420 / 250], rel=1e-5)
    assert report.broken_limits == ("chord: fy = 420 is above 355 (CIDECT)",)

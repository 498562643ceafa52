"""Welded hollow-section joints that once passed, or were refused, each with its value by hand."""

import math
import tomllib

import pytest
from pytest import approx

from shelljoint import InputError, check, load
from shelljoint.casefiles.toml_text import case_to_toml
from shelljoint.design.hollow.given_forces import with_missing_moment
from shelljoint.model.planar.frame_forces import balanced
from shelljoint.pipeline.checking import verdict

FILLET = 470 / (math.sqrt(2) * 0.9 * 1.25)  # MPa on the throat, across a fillet in S355
SIN_45 = math.sqrt(0.5)


def tube(section, material="S355", **rest):
    return {"section": section, "material": material, **rest}


def chord(section, left=0.0, right=None, **rest):
    """Forces are in kN here and in `brace`."""
    return tube(section, force_left=1e3 * left, force_right=1e3 * (left if right is None else right), **rest)


def brace(section, force, angle=90, **rest):
    return tube(section, angle=angle, force=1e3 * force, **rest)


def t_joint(chord, brace, **rest):
    return {"kind": "t-joint", "chord": chord, "brace1": brace, **rest}


def k_joint(chord, section, forces, gap, code=None, **of_braces):
    braces = {f"brace{i}": brace(section, force, 45, **of_braces) for i, force in enumerate(forces, 1)}
    return {"kind": "k-joint", "gap": gap, "chord": chord, **braces} | ({"code": code} if code else {})


def used(case, **changes):
    return checked(case, **changes).quantities["design_utilisation"]


def checked(case, **changes):
    return check(case, overrides={key.replace("__", "."): value for key, value in changes.items()})


def mode(report, name):
    return next(found for found in report.modes if found.name.startswith(name))


def says(lines, words):
    return any(words in line for line in lines)


POST = t_joint(chord("SHS 150x5", -250), brace("SHS 90x5", 80))
WIDE_POST = t_joint(chord("SHS 200x8"), brace("RHS 100x170x8", 380, weld=4.25))
ROUND_K = k_joint(chord("CHS 168.3x6.3", -450, -733), "CHS 88.9x5", (-200, 200), 25)
ONE_SIDED = k_joint(chord("CHS 168.3x6.3", -450, -602), "CHS 88.9x5", (-215, 0), 25)
AT_SUPPORT = t_joint(chord("SHS 120x6.3", -225, 0), brace("SHS 120x6.3", 450, 60, weld=10))


def round_face(shape, preload):
    """Return the face of CHS 168.3x6.3 under a brace at 45°, in kN."""
    n = preload / (math.pi * 162 * 6.3 * 0.355)
    return shape * 0.355 * 6.3**2 / SIN_45 * (1 - 0.3 * n * (1 + n))


BETA = 88.9 / 168.3
AS_Y, AS_X = (2.8 + 14.2 * BETA**2) * (168.3 / 12.6) ** 0.2, 5.2 / (1 - 0.81 * BETA)


def test_a_weld_that_is_too_small_fails_a_k_joint():
    """AISC 360-22, K5-8, with the directional method at the heel."""
    report = check(k_joint(chord("SHS 150x10", 0, 636), "SHS 100x5", (450, -450), 30, weld=4))
    length, at_heel = 2 * 94 / SIN_45 + 2 * 94, FILLET * math.sqrt(2 / (2 + SIN_45))
    assert (verdict(report), report.governing) == ("fails", "weld of brace1")
    assert report.quantities["design_utilisation"] == approx(450e3 / (length * 4 * SIN_45 * at_heel))
    assert report.quantities["design_utilisation"] == approx(1.36, abs=0.03)


def test_only_the_effective_length_of_a_weld_works():
    assert used(WIDE_POST) == approx(380e3 / (336 * 4.25 * SIN_45 * FILLET)) == approx(1.27, abs=0.005)


def test_a_weld_on_a_round_chord_has_the_effective_length_of_k5_16():
    report = check(t_joint(chord("CHS 219.1x5"), brace("CHS 88.9x5", 50, weld={"throat": 3})))
    length = 4 / math.sqrt(2 * 88.9 / 219.1 * 219.1 / 5) * math.pi * 88.9
    assert mode(report, "weld").resistance == approx(length * 3 * FILLET / 1e3) and mode(report, "weld").confirmed


def test_a_welds_moments_add_to_its_force():
    """K5-6 and K5-7, with 68 mm of each cross weld."""
    report = checked(WIDE_POST, brace1__force=100e3, brace1__moment=2e6, brace1__moment_out_of_plane=-4e6)
    S_ip, S_op = 100**2 / 3 + 68 * 100, 100 * 170 + 170**2 / 3 - 102**3 / (3 * 170)
    stress = (100e3 / 336 + 2e6 / S_ip + 4e6 / S_op) / (4.25 * SIN_45)
    assert mode(report, "weld of brace1, actions together").utilisation == approx(stress / FILLET)


@pytest.mark.parametrize(("toe", "cross_welds"), [("welded", 2), ("unwelded", 1)])
def test_the_welds_of_an_overlap(toe, cross_welds):
    """K5-11 at an overlap of 60 %. The braces meet at 90°, so half of the toe's weld works at most."""
    case = k_joint(chord("SHS 150x6", 0, 141), "SHS 90x5", (-100, 100), -0.6 * 90 / SIN_45, weld=5)
    report, be = checked(case, hidden_toe=toe), 10 * 6**2 / (150 * 5) * 90
    lengths = [mode(report, f"weld of brace{i}").values["effective_length_mm"] for i in (1, 2)]
    assert lengths == approx([2 * (0.4 * 90 / SIN_45 + 0.6 * 90) + be + 45, 2 * 90 / SIN_45 + cross_welds * be])


def test_a_throat_under_3_mm_is_no_pass_however_light_the_load():
    assert verdict(checked(POST, brace1__weld=1.2)) == "fails"
    assert says(checked(POST, brace1__weld=1.2, brace1__force=10e3).broken_limits, "0.849 is below 3")


@pytest.mark.parametrize(("material", "throat"), [("S355", 6.1), ("S235", 4.7), ("S460", 7.7)])
def test_a_weld_that_is_not_given_has_its_full_strength_size_stated(material, throat):
    """sqrt(2) beta_w gamma_M2 fy/fu times the wall, rounded up."""
    report = checked(POST, chord__material=material, brace1__material=material)
    assert says(report.notes, f"assumed to be full-strength: a butt weld, or a throat of {throat} mm")


def test_a_full_strength_fillet_is_stronger_than_its_brace():
    weld = mode(checked(WIDE_POST, brace1__weld={"throat": 1.202 * 8}), "weld")
    assert weld.resistance == approx(load(WIDE_POST).brace1.A * 0.355, rel=1e-3)


@pytest.mark.parametrize("name", ["t-rectangular", "rig-t-rectangular"])
@pytest.mark.parametrize(("weld", "leg"), [(7, 7), ({"leg": 7}, 7), ({"throat": "0.5 cm"}, 5 * 2**0.5), ("butt", 0)])
def test_each_form_of_a_weld_is_read_and_stored(name, weld, leg):
    case = load(name, overrides={"brace1.weld": weld})
    assert case.brace1.weld == case.description.brace1.weld == approx(leg)
    assert load(tomllib.loads(case_to_toml(case))) == case
    assert any(found.name.startswith("weld") for found in check(case).modes) == bool(leg)


@pytest.mark.parametrize("weld", ["fillet", {"leg": 5, "throat": 4}, {}, -1, True, math.nan])
def test_a_mistaken_weld_gets_one_message(weld):
    with pytest.raises(InputError, match=r"^brace1\.weld[.:][^\n]*$"):
        checked(POST, brace1__weld=weld)


def test_a_rig_has_the_frames_weld():
    rig = {"kind": "tubular", "chord": tube("SHS 200x8", length=1000), "load": {"action": "tension"}}
    report = check(rig | {"brace1": tube("RHS 100x170x8", angle=90, length=600, weld=4.25)})
    assert report.governing == "weld of brace1"
    assert report.quantities["design_load_kN"] == approx(380 / used(WIDE_POST))
    first = report.fractures[0]
    assert (first.mode, first.result, first.value) == ("weld of brace1", "resistance_kN", approx(380 / used(WIDE_POST)))


def test_one_grade_is_one_steel_capped_at_fu():
    rig = {"kind": "tubular", "chord": tube("SHS 150x5", length=1000)}
    rig["brace1"] = tube("SHS 90x5", angle=90, length=600)
    by_number = load(POST, overrides={"chord.material": None, "chord.fy": 355})
    steels = [case.description.chord.steel for case in (load(POST), load(rig), by_number)]
    assert steels[0] == steels[1] == steels[2] and steels[0].plastic_table()[-1][0] == approx(470)
    assert says(check(by_number).notes, "470 MPa for chord") and not says(check(POST).notes, "fu is not given")


def test_another_fy_does_not_keep_the_grades_fu():
    for case in (POST, load(POST)):
        assert load(case, overrides={"chord.fy": 690}).description.chord.fu == 770


def test_the_corrigendum_governs_a_small_overlap():
    case = k_joint(chord("SHS 120x5", 0, 388.9), "SHS 60x6", (-275, 275), -22.1)
    perimeter = 60 * 10 * 25 / (120 * 6) + 60 + 2 * 60 * (22.1 * SIN_45 / 60) / 0.5 - 4 * 6
    assert used(case) == used(case, code="en1993") == approx(275 / (0.355 * 6 * perimeter)) == approx(1.08, abs=0.005)
    assert used(case, code="cidect") < 1


@pytest.mark.parametrize("code", ["cidect-2008", "en1993-2024"])
def test_the_newer_codes_count_no_more_than_0_8_fu(code):
    case = t_joint(chord("CHS 168.3x8", material="S460"), brace("CHS 88.9x5", 310, material="S460"), code=code)
    assert used(case) == approx(310 / 294.5, rel=1.5e-3)


@pytest.mark.parametrize(
    ("case", "limit"),
    [
        (
            t_joint(chord("CHS 168.3x8", material="S235"), brace("CHS 88.9x5", 150), code="cidect-2008"),
            "brace1: fy = 355 is above 235",
        ),
        (k_joint(chord("SHS 200x10", 0, 424.3), "SHS 60x5", (-300, 300), 75), "brace1: b/b0 = 0.3 is below 0.35"),
        (k_joint(chord("SHS 140x4", -100, -241.4), "SHS 70x3", (-100, 100), 45), "chord: c/t = 32 is above 30.9"),
        (k_joint(chord("SHS 140x5", -100, -241.4), "SHS 70x2.4", (-100, 100), 45), "thickness = 2.4 is below 2.5"),
        (k_joint(chord("SHS 200x5", -600, -1024.3), "SHS 100x4", (-300, 300), -70), "chord: c/t = 37 is above 30.9"),
        (k_joint(chord("SHS 200x8", 0, 141), "SHS 120x4", (-100, 100), -70), "brace1: c/t = 27 is above 26.8"),
        (
            t_joint(chord("SHS 200x10", material="S460"), brace("CHS 114.3x3.6", -250, material="S460"), code="en1993"),
            "brace1: d/t = 31.8 is above 25.5",
        ),
        (t_joint(chord("SHS 150x5", fu=380), brace("SHS 90x5", 50)), "chord: fu/fy = 1.07 is below 1.1"),
        (t_joint(chord("CHS 168.3x8", end_distance_left=300), brace("CHS 88.9x5", 50), code="en1993-2024"), "open end"),
    ],
)
def test_a_joint_outside_a_codes_limits_is_no_pass(case, limit):
    assert says(check(case).broken_limits, limit)


def test_eurocode_divides_the_chords_stress_by_gamma_m5():
    for case, n in ((POST, "n"), (ROUND_K, "np")):
        plain, factored = (checked(case, code="en1993", gamma_M5=g).modes[0].values[n] for g in (1, 1.25))
        assert factored == approx(plain / 1.25) and plain < 0


@pytest.mark.parametrize(
    ("name", "cm2"),
    [("CFRHS150X150X12.5", 62.0), ("SHS 150x8 CF", 43.2), ("HFSHS 150x12.5", 67.1), ("SHS 150x6", 33.6)],
)
def test_a_name_gives_the_corners_of_its_standard_in_both_forms(name, cm2):
    """The areas are those that EN 10219-2 and EN 10210-2 list."""
    for case in (POST, "rig-t-rectangular"):
        assert approx(100 * cm2, abs=5) == load(case, overrides={"chord.section": name}).description.chord.A


def test_cold_formed_corners_fail_a_chord_and_an_unknown_finish_is_questioned():
    case = t_joint(chord("CFRHS150X150X12.5", 2250), brace("CFRHS100X100X5", 60))
    assert used(case) == approx(1.022, abs=5e-4)
    unknown = checked(load(case), chord__section="SHS 150x12.5")
    assert verdict(unknown) == "questioned" and "cold-formed" in unknown.warnings[0] and "1.022" in unknown.warnings[0]
    assert verdict(checked(case, chord__section="HFSHS 150x12.5")) == "passes"
    assert load(load(case), overrides={"chord.thickness": 8}).description.chord.outer_radius == 20


def test_a_hot_finished_chords_side_walls_buckle_on_curve_a():
    cold, hot = (checked("x-rectangular", chord__finish=f).modes[0].values for f in ("cold-formed", "hot-finished"))
    assert hot["chi"] == cold["chi_hot_finished"] > cold["chi"]


def test_a_k_joint_under_a_purlin_adds_its_shares():
    case = k_joint(chord("SHS 150x6.3", -197.96, -491.28), "SHS 90x4", (-256.7, 162.75), 32, weld=6)
    changes = {
        "brace1__angle": 43.1,
        "brace2__angle": 48.8,
        "chord__moment_left": 8.04e6,
        "chord__moment_right": 8.04e6,
    }
    report = checked(case, **changes)
    assert verdict(report) == "passes" and report.quantities["design_utilisation"] == approx(0.87, abs=0.005)
    assert says(report.notes, "69.8 % as in a K joint and 30.2 % as in a Y joint")
    assert says(checked(case, chord__load=-53e3, **changes).notes, "30.2 % as in an X joint")


def test_a_brace_that_nothing_balances_makes_a_y_joint():
    assert used(ONE_SIDED) == approx(215 / round_face(AS_Y, 450)) == approx(1.139, abs=1e-3)


def test_the_k_y_and_x_shares_add_up():
    """Brace 2 balances half of brace 1, a purlin a fifth, and the chord's shear the rest."""
    as_k = mode(check(ROUND_K), "chord face at brace1").resistance
    report = checked(ROUND_K, brace2__force=100e3, chord__force_right=-662e3, chord__load=-40e3 * SIN_45)
    expected = 100 / as_k + 40 / round_face(AS_X, 450) + 60 / round_face(AS_Y, 450)
    assert report.quantities["design_utilisation"] == approx(expected)
    assert mode(report, "chord face at brace2").resistance == approx(as_k)


def test_a_load_that_acts_with_the_brace_makes_no_x_share():
    assert used(ONE_SIDED, chord__load=50e3) == used(ONE_SIDED)


def test_an_unbalanced_k_joint_that_would_fail_as_an_x_joint_is_questioned():
    lighter = {"brace1__force": -170e3, "chord__force_right": -570e3}
    report = checked(ONE_SIDED, **lighter)
    assert verdict(report) == "questioned" and f"{170 / round_face(AS_X, 450):.3f}" in report.warnings[0]
    assert verdict(checked(ONE_SIDED, chord__shear_left=60e3, **lighter)) == "passes"
    assert verdict(checked(ONE_SIDED, chord__load=-170e3 * SIN_45, **lighter)) == "fails"
    unsheared = checked(ONE_SIDED, chord__shear_left=0, chord__shear_right=0, **lighter)
    assert verdict(unsheared) == "fails" and says(unsheared.warnings, "taken as chord.load = -120.2 kN")


def test_braces_that_act_together_load_the_chord_together():
    report = checked(ROUND_K, brace1__force=-12e3, brace2__force=-12e3, chord__force_left=-733e3)
    assert verdict(report) == "passes" and report.governing.startswith("chord under both braces")
    assert report.quantities["design_utilisation"] == approx(24 / round_face(AS_Y, 733))


def test_a_short_bearing_crushes_the_chords_side_walls():
    report = checked(POST, chord__load=80e3, chord__load_length=10, chord__force_left=0, chord__force_right=0)
    assert mode(report, "chord under its load").resistance == approx(0.355 * 5 * (2 * 10 + 10 * 5))
    assert says(checked(POST, chord__load=80e3).not_checked, "chord.load_length")


@pytest.mark.parametrize("given", [{"chord__shear_left": -389.7e3}, {"chord__shear_right": 0}])
def test_a_chord_beside_a_support_takes_the_whole_shear(given):
    Vpl = load(AT_SUPPORT).chord.A / 2 * 0.355 / math.sqrt(3)
    assert used(AT_SUPPORT, **given) == approx(389.7 / Vpl, rel=1e-4) == approx(1.38, abs=0.005)
    halved = check(AT_SUPPORT)
    assert verdict(halved) == "questioned" and "whole shear" in halved.warnings[0]


def test_a_shear_through_a_k_joint_adds_to_that_in_its_gap():
    gap = mode(checked("k-gap-rectangular", chord__shear_left=50e3, chord__shear_right=50e3), "chord force in the gap")
    assert gap.values["V_kN"] == approx(270.41 * math.sin(math.radians(58)) + 50, abs=0.05)


def test_a_rigs_chord_has_the_shear_of_its_supports():
    """A propped cantilever takes 11/16 of a central load at its fixed end."""
    rig = {"kind": "tubular", "chord": tube("SHS 120x6.3", length=400), "supports": {"brace1": "free"}}
    rig["brace1"] = tube("SHS 120x6.3", angle=90, length=600)
    fixed, propped = (
        mode(checked(rig, supports__chord_right=end), "shear of the chord") for end in ("fixed", "pinned")
    )
    for found, share in ((fixed, 1 / 2), (propped, 11 / 16)):
        Vpl = load(AT_SUPPORT).chord.A / 2 * 0.355 / math.sqrt(3)
        assert share * found.resistance == approx(Vpl * (1 + found.values.get("rho", 1) ** 0.5) / 2)


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(("case", "least"), [(POST, 150 * 0.4**0.5), (ROUND_K, 168.3 * 1.25 - 88.9 / 2)])
def test_an_open_end_near_the_joint_halves_it(case, least, side):
    near, far = (used(case, **{f"chord__end_distance_{side}": least + change}) for change in (-0.1, 0.1))
    assert (near, far) == approx((2 * used(case), used(case)))


def test_signs_that_balance_in_two_ways_are_questioned():
    case = k_joint(chord("SHS 150x6.3", 550, 974.3), "SHS 90x5", (-300, 300), 30)
    report = check(case)
    assert verdict(report) == "questioned" and "1.048" in report.warnings[0]
    assert verdict(checked(case, chord__force_left=974.3e3, chord__force_right=550e3)) == "passes"


def test_compression_may_be_positive():
    case = k_joint(chord("CHS 168.3x6.3", 600, 953.6), "CHS 88.9x5", (250, -250), 25)
    assert "In compression: brace2. In tension: the chord, brace1." in check(case).notes
    report = checked(case, positive_force="compression")
    kp = round_face(1, 600) / round_face(1, 0)
    assert report.quantities["design_utilisation"] == approx(used(case) / kp) == approx(1.158, abs=1e-3)
    assert "In compression: the chord, brace1. In tension: brace2." in report.notes


def test_a_chord_moment_may_have_the_other_sign():
    bent = {"chord.moment_left": -25e6, "chord.moment_right": -25e6}
    other = load(POST, overrides=bent | {"positive_chord_moment": "stretches-brace-face"})
    assert [M for _, M in other.description.chord.sides] == [25e6, 25e6]
    assert says(check(other).notes, "moment compresses the face that carries brace1")
    assert says(check(POST, overrides=bent).notes, "moment compresses the face opposite brace1")


def test_a_negligible_moment_changes_nothing():
    assert checked(POST, brace1__moment_out_of_plane="2.9E-14 kNm") == check(POST)


def test_an_overlap_just_outside_the_meshed_range_is_not_rounded_into_it():
    (problem,) = load(ROUND_K, overrides={"gap": -0.1999 * 88.9 / SIN_45}).solving_problems()
    assert "an overlap of 19.99 %" in problem


def fractures(case, **changes):
    return {fracture.mode.partition(" (")[0]: fracture.value for fracture in checked(case, **changes).fractures}


def test_a_wide_hanger_punches_its_chord():
    case = t_joint(chord("SHS 200x6.3", 300), brace("SHS 180x6.3", 700, weld=9)) | {"kind": "x-joint"}
    punching = 0.355 / math.sqrt(3) * 6.3 * (360 + 2 * 180 * 10 * 6.3 / 200)
    assert fractures(case)["punching at brace1"] == approx(punching / 700)
    assert {fracture.result for fracture in check(case).fractures} == {"load_factor"}


def test_a_narrow_brace_can_fracture_though_the_code_lists_the_face_alone():
    punching, wall = 0.355 / math.sqrt(3) * 5 * (180 + 60), 0.355 * 5 * (180 - 20 + 60)
    assert fractures(POST) == approx({"punching at brace1": punching / 80, "effective width at brace1": wall / 80})
    assert fractures(POST, brace1__force=-80e3) == approx({"punching at brace1": punching / 80})


def test_a_fracture_counts_the_actions_together():
    case = t_joint(chord("CHS 168.3x8"), brace("CHS 88.9x5", 100, moment=3e6))
    shear = 355 / math.sqrt(3) * 8 * 88.9
    factor = fractures(case)["punching at brace1"]
    assert factor * 100e3 / (shear * math.pi) + (factor * 3e6 / (shear * 88.9)) ** 2 == approx(1)


@pytest.mark.parametrize("side", ["left", "right"])
def test_the_side_that_goes_on_takes_the_whole_shear_as_in_the_model(side):
    case = t_joint(chord("SHS 120x6.3", **{f"end_distance_{side}": 200}), brace("SHS 120x6.3", 400))
    report = check(case)
    area = load(case).chord.A
    assert report.quantities["design_member_utilisation"] == approx(400e3 / (area / 2 * 355 / math.sqrt(3)))
    assert verdict(report) == "fails" and not report.warnings
    assert max(map(abs, balanced(load(case).description).joint.chord.signed_shears)) == approx(400e3)


@pytest.mark.parametrize("ends", [{}, {"end_distance_left": 200}, {"end_distance_right": 200}])
def test_a_missing_moment_goes_to_the_same_sides_as_in_the_model(ends):
    joint = load(t_joint(chord("SHS 150x6", **ends), brace("SHS 100x5", -20, moment=6e6))).description
    in_check, in_model = with_missing_moment(joint).chord.sides, balanced(joint).joint.chord.sides
    assert [M for _, M in in_check] == approx([abs(M) for _, M in in_model])


def test_a_load_on_the_chord_that_no_brace_takes_is_questioned_until_it_has_a_length():
    case = t_joint(chord("CHS 219.1x8", load=-200e3), brace("CHS 114.3x5", 0))
    report = check(case)
    assert verdict(report) == "questioned" and f"then {200e3 / (5 * 355 * 8**2 * 1.25):.3f}" in report.warnings[0]
    assert verdict(checked(case, chord__load_length=800)) == "passes"
    assert verdict(checked(case, brace1__force=-200e3)) == "passes"


def test_noise_in_the_chord_beside_a_bent_brace_is_in_balance():
    case = t_joint(chord("SHS 150x6", 0, 3e-14, moment_left=2e6, moment_right=-2e6), brace("SHS 100x5", 0, moment=4e6))
    assert verdict(check(case)) == "passes"


def test_forces_on_the_side_that_ends_are_pointed_out():
    case = t_joint(chord("SHS 150x6", -100, end_distance_left=200), brace("SHS 100x5", -20))
    assert any("left side has forces" in note for note in check(case).notes)

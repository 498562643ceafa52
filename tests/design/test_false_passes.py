"""Joints that a check must not pass plainly, each with the value that statics or its rule gives."""

import math

import pytest
from pytest import approx

from shelljoint import InputError, check, load
from shelljoint.design.hollow.rig_statics import frame_forces
from shelljoint.pipeline.checking import verdict


def mode(report, name):
    return next(found for found in report.modes if found.name.startswith(name))


def test_a_gussets_large_fillets_shear_the_tubes_wall():
    report = check("gusset-through", overrides={"weld.leg": 10, "weld.brace_length": 100})
    per_mm = 4 * 0.9 * 0.6 * 350 * 5.2
    assert verdict(report) == "fails" and mode(report, "welds of brace1").utilisation < 1
    assert mode(report, "wall of brace1").resistance == approx(100 * per_mm / 1000) == approx(393, abs=0.5)
    assert report.quantities["design_brace_weld_length_mm"] == approx(600e3 / per_mm)


def test_a_gussets_plate_and_net_section():
    report = check("gusset-through")
    whitmore = 168.3 + 2 * 195 / math.sqrt(3)
    assert mode(report, "plate yield").resistance == approx(0.9 * 350 * 8 * whitmore / 1000)
    net = math.pi * (168.3 - 5.2) * 5.2 - 2 * 5.2 * (8 + 2)
    U = (1 + (51.2 / 195) ** 3.2) ** -10  # the half tube's centroid is 51.2 mm from the plate's face
    assert mode(report, "net section").resistance == approx(0.75 * 485 * net * U / 1000, rel=1e-3)
    assert check("gusset-through", overrides={"plate.thickness": 4}).governing.startswith("plate")


def test_a_gussets_chord_over_its_squash_load_fails():
    changes = {"chord.thickness": 2.5, "chord.force_left": -2000e3, "chord.force_right": -2771.34e3}
    report = check("gusset-through", overrides=changes)
    assert (verdict(report), report.governing) == ("fails", "yield of the chord")
    assert report.quantities["design_utilisation"] == approx(2771.34e3 / (math.pi * (219.1 - 2.5) * 2.5 * 350))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "name", ["k-gap-circular", "k-gap-rectangular", "n-overlap-rectangular", "y-joint", "x-rectangular", "gusset-top"]
)
def test_any_chord_at_twice_its_squash_load_fails(name, sign):
    chord = load(name).chord
    force = sign * 2 * chord.A * chord.fy
    report = check(name, overrides={"chord.force_left": force, "chord.force_right": force})
    assert verdict(report) == "fails" and 2 - 1e-9 <= report.quantities["design_member_utilisation"] < 2.2


def test_a_stocky_chord_shears_in_the_gap_before_its_face_fails():
    brace = {"diameter": 100, "thickness": 10, "fy": 355, "angle": 60}
    chord = {"diameter": 110, "thickness": 11, "fy": 355, "force_left": 300e3, "force_right": -300e3}
    braces = {"brace1": brace | {"force": -600e3}, "brace2": brace | {"force": 600e3}}
    report = check({"kind": "k-joint", "gap": 21, "chord": chord} | braces)
    Vpl = 2 * (110 - 11) * 11 * 355 / math.sqrt(3)
    assert (verdict(report), report.governing) == ("fails", "chord in the gap")
    assert report.quantities["design_utilisation"] == approx(600e3 * math.sin(math.pi / 3) / Vpl)
    assert report.quantities["design_utilisation_en1993"] < 1


def test_an_overlap_of_92_percent_is_checked_in_shear():
    joint = load("n-overlap-rectangular", overrides={"gap": -80}).description
    shear = mode(check("n-overlap-rectangular", overrides={"gap": -80}), "shear between")
    assert joint.overlap == approx(0.92, abs=0.005)
    along = 270.41 * math.cos(math.radians(59.64)) + 266.76 * math.cos(math.radians(88.36))
    chord, top, under = joint.chord, joint.brace1, joint.brace2
    be_top, be_under = (
        min(b.b, 10 * chord.thickness**2 * chord.fy * b.b / (chord.b * b.thickness * b.fy)) for b in (top, under)
    )
    walls = (top, (1 - joint.overlap) * 2 * top.h + be_top), (under, 2 * under.h + 2 * be_under)
    resistance = sum(0.58 * b.fy * b.thickness * length / b.sin for b, length in walls) / 1000
    assert (shear.action, shear.resistance) == approx((along, resistance))


def test_the_wider_brace_may_not_overlap_the_narrower():
    report = check("n-overlap-rectangular", overrides={"brace1.width": 100, "brace1.depth": 75})
    assert verdict(report) == "outside-validity"
    assert report.broken_limits == ("brace1's width over brace2's = 1.33 is above 1 (the narrower must overlap)",)


def test_a_joint_that_passes_only_for_its_missing_chord_moment_is_questioned():
    unbent = {"chord.moment_left": 0, "chord.moment_right": 0, "chord.force_left": -900e3, "chord.force_right": -900e3}
    M = 4e6
    balanced = unbent | {"chord.moment_left": M / 2, "chord.moment_right": -M / 2}
    reports = [check("t-rectangular", overrides=changes) for changes in (unbent, balanced)]
    assert verdict(reports[0]) == "passes" and any("not in equilibrium" in note for note in reports[0].notes)
    resistances = reports[1].quantities
    left = 1 - M / 1e6 / resistances["design_moment_resistance_brace1_kNm"]
    force = {"brace1.force": -1001 * left * resistances["design_resistance_brace1_kN"]}
    assert verdict(check("t-rectangular", overrides=balanced | force)) == "fails"
    assert "fails once chord.moment_left" in check("t-rectangular", overrides=unbent | force).warnings[0]


def test_a_weld_too_small_for_its_brace_fails():
    report = check("x-joint", overrides={"brace1.weld": 0.5})
    assert (verdict(report), report.governing) == ("fails", "weld of brace1")


def test_a_column_over_its_squash_load_fails_its_base():
    report = check("base-pinned", overrides={"column.thickness": 2, "column.fy": 235})
    assert (verdict(report), report.governing) == ("fails", "yield of the column")
    assert "the column's section" in check("base-pinned").not_checked[0]


def yt_under(kN, gap):
    """Return yt-joint as a k-joint, with the forces that a load on brace 1 gives."""
    rig = load("yt-joint", overrides={"gap": gap})
    preload, per_load = frame_forces(rig)
    forces = preload.plus(per_load, 1000 * kN)
    changes = {"gap": gap, "code": None, "chord_stress": None, "brace2.angle": rig.brace2.angle}
    changes |= {"brace1.force": forces.brace1, "brace2.force": forces.brace2}
    changes |= {"chord.force_left": forces.N_left, "chord.force_right": forces.N_right}
    changes |= {"chord.moment_left": forces.M_left, "chord.moment_right": forces.M_right}
    return check("n-gap-circular", overrides=changes).quantities


def test_the_thesis_reading_of_the_chords_stress_is_on_request_only():
    as_thesis = {"design.code": "cidect", "design.chord_stress": "compressed-side"}
    default, thesis = (
        check("yt-joint", overrides={"gap": 70} | changes).quantities["design_load_kN"] for changes in ({}, as_thesis)
    )
    assert thesis == approx(112.2, abs=0.05)
    assert yt_under(thesis, 70)["design_resistance_brace1_kN"] == approx(84.2, abs=0.05)
    assert default < thesis and yt_under(default, 70)["design_utilisation"] == approx(1)


def test_a_design_strength_over_the_materials_is_questioned():
    report = check("yt-joint", overrides={"materials.chord": {"fy": 200}})
    assert verdict(report) == "questioned" and "design.fy = 250" in report.warnings[0]
    own = check("yt-joint", overrides={"materials.chord": {"fy": 200}, "design.fy": None})
    assert not own.warnings
    assert own.quantities["design_load_kN"] == approx(0.8 * report.quantities["design_load_kN"])


@pytest.mark.slow
@pytest.mark.parametrize(("key", "values"), [("channel.radius", (None, 0.1, 0.2)), ("length", (436, 440, 444))])
def test_a_short_lips_distortional_load_does_not_jump(key, values):
    stub = {"kind": "stub", "arrangement": "single", "length": 440, "materials": {"steel": {"fy": 350}}}
    stub["channel"] = {"web": 88, "flange": 42, "lip": 6, "thickness": 0.8}
    loads = [check(stub, overrides={key: value}).quantities["design_distortional_buckling_load_kN"] for value in values]
    assert loads == approx([27.05] * 3, rel=0.02)


def test_the_rods_capacity_limits_the_end_plate():
    report = check("end-plate", overrides={"rods.capacity": 8000})
    assert mode(report, "moment").values["F_row1_kN"] == approx(2 * 8)
    assert report.quantities["design_moment_kNm"] < check("end-plate").quantities["design_moment_kNm"]


def test_the_step_at_a_brittle_row_is_explained():
    thin, thick = (check("end-plate", overrides={"plate.thickness": t}) for t in (10.2, 10.4))
    assert thick.quantities["design_moment_kNm"] < thin.quantities["design_moment_kNm"]
    assert ["1.9 Ft,Rd" in " ".join(report.notes) for report in (thin, thick)] == [False, True]


def test_a_pretension_over_the_rods_capacity_is_refused():
    with pytest.raises(InputError, match=r"rods\.pretension: it reaches rods\.capacity"):
        check("end-plate", overrides={"rods.capacity": 10_000, "rods.pretension": 12_000})

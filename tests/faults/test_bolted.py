"""Bolted joints that once passed unsafely or were refused, with the values of hand calculations."""

import math
import re
import tomllib

import numpy as np
import pytest
from pytest import approx

from shelljoint import InputError, check, deck, load, run
from shelljoint.casefiles.toml_text import case_to_toml
from shelljoint.catalogue.i_sections import all_i_sections, i_section
from shelljoint.design.bolted.t_stub import alpha_factor
from shelljoint.pipeline.checking import verdict
from shelljoint.pipeline.preparing import solvable
from shelljoint.postproc.criteria.end_plate import _mesh_warnings
from shelljoint.postproc.criteria.i_section_joint import missing_shear

SMALL, P398 = "i-section-end-plate", "p398-joint"
FLUSH = tomllib.loads("""
kind = "i-section-end-plate"
column = { section = "HEB 300", material = "S355" }
beam = { section = "IPE 450", material = "S355", flange_weld = 6, web_weld = 8 }
plate = { thickness = 20, width = 220, above = 20, below = 20, material = "S355" }
bolts = { size = "M24", grade = "8.8", gauge = 110, rows = [165, 90, -165] }
load = { sides = "both", moment = "220 kNm", shear = "100 kN" }
""")
EXTENDED = tomllib.loads("""
kind = "i-section-end-plate"
column = { section = "HEB 300", material = "S355" }
beam = { section = "IPE 450", material = "S355", flange_weld = 12, web_weld = 8 }
plate = { thickness = 25, width = 220, above = 90, below = 25, material = "S355" }
bolts = { size = "M20", grade = "8.8", gauge = 120, rows = [270, 165, -165] }
stiffeners = { thickness = 15 }
load = { sides = "both", moment = "290 kNm", shear = "100 kN" }
""")
EAVES = tomllib.loads("""
kind = "i-section-end-plate"
column = { section = "IPE 400", material = "S355" }
beam = { depth = 850, width = 180, web_thickness = 14.5, flange_thickness = 14.6, radius = 21, material = "S355" }
plate = { thickness = 20, width = 180, above = 20, below = 25, material = "S355" }
bolts = { size = "M24", grade = "8.8", gauge = 100, rows = [355, 265, 175, -265, -355] }
stiffeners = { thickness = 15 }
load = { sides = "one", moment = "500 kNm", shear = "170 kN", column_axial = "-185 kN" }
""")
SHORT_ARM = tomllib.loads("""
kind = "i-section-end-plate"
column = { section = "HEB 240", material = "S355" }
beam = { section = "IPE 300", material = "S355" }
plate = { thickness = 20, width = 160, above = 20, below = 20, material = "S355" }
bolts = { size = "M16", grade = "8.8", gauge = 90, rows = [100, -100] }
load = { sides = "both", moment = 40e6, shear = 400e3, rotation = 25 }
""")
MEASURED = tomllib.loads("""
kind = "i-section-end-plate"
column = { depth = 377, width = 309, web_thickness = 21, flange_thickness = 40.21, radius = 27, material = "S355" }
beam = { depth = 300.45, width = 150.5, web_thickness = 7.2, flange_thickness = 10.76, radius = 15, flange_weld = 8.13 }
plate = { thickness = 10.4, width = 149.84, above = 69.35, below = 31.24 }
bolts = { size = "M20", grade = "8.8", gauge = 89.91, rows = [189.67, 99.64, -106.26], washer_thickness = 0 }
load = { sides = "both", analysis = "stiffness" }
materials.steel = { E = 209496, fy = 355 }
""")
WELDED_T = {"web.radius": None, "web.weld": 5}
ACROSS = 470 / (2 * 0.9 * 1.25) / 1000  # kN for each mm of leg and of length, in S355
FLANGE_WELDS = 2 * 190 - 9.4 - 2 * 21  # mm round the flange of an IPE 450
TENSION_FLANGE = "welds of the beam's tension flange"


def mode(report, name):
    return next(mode for mode in report.modes if mode.name == name)


def fracture(report, name):
    return next((found.value for found in report.fractures if name in found.mode), None)


def note(report, words):
    return next(line for line in report.notes if words in line)


def model_of(case, changes=None):
    resolved, analysis = solvable(load(case, overrides={"mesh.quality": "draft"} | (changes or {})))
    return analysis.preview(resolved)


def test_a_flush_plates_flange_weld_carries_the_moment_over_the_depth():
    report = check(FLUSH)
    weld = mode(report, TENSION_FLANGE)
    assert (weld.action, weld.resistance) == approx((220 / 0.4354, 6 * FLANGE_WELDS * ACROSS))
    assert (report.governing, verdict(report)) == (TENSION_FLANGE, "fails")
    assert weld.utilisation == approx(505 / 412, abs=0.005)


@pytest.mark.parametrize(
    ("case", "table", "key", "more"),
    [
        (SMALL, "beam", "flange_weld", {}),
        (SMALL, "beam", "compressed_flange_weld", {}),
        (SMALL, "beam", "web_weld", {}),
        (SMALL, "column", "weld", {"column.radius": 0}),
        (SMALL, "stiffeners", "weld", {"stiffeners.thickness": 10}),
        ("t-stub", "web", "weld", {"web.radius": None}),
        ("end-plate", "plate", "weld", {}),
    ],
)
def test_every_weld_takes_each_form_is_stored_as_its_leg_and_is_a_mode(case, table, key, more):
    def loaded(size):
        return load(case, overrides=more | {f"{table}.{key}": size})

    for size, leg in ((7, 7), ({"leg": "0.7 cm"}, 7), ({"throat": 5}, 5 * math.sqrt(2)), ("butt", 0)):
        assert getattr(getattr(loaded(size), table), key) == approx(leg)
        assert load(tomllib.loads(case_to_toml(loaded(size).resolved()))) == loaded(size).resolved()
    thin, butt = check(loaded({"throat": 2})), check(loaded("butt"))
    assert any(f"the throat of {table}.{key} = 2 is below 3" in limit for limit in thin.broken_limits)
    assert any(mode.name.startswith("welds") for mode in thin.modes) and fracture(thin, "welds")
    assert not any(mode.name.startswith("welds") for mode in butt.modes) and not fracture(butt, "welds")
    with pytest.raises(InputError, match=rf"{table}\.{key}: a leg of 70.71 must be at most 60"):
        loaded({"throat": 50})


@pytest.mark.parametrize("above", [20, 12])
def test_a_weld_that_is_not_given_is_full_strength_and_the_stated_size_is_just_enough(above):
    unwelded = {"beam.flange_weld": None, "beam.web_weld": None, "plate.above": above}
    report = check(FLUSH, overrides=unwelded)
    assert verdict(report) == "passes" and not fracture(report, "welds")
    assert "a throat of 5.7 mm" in note(report, "beam.web_weld is not given")  # 0.601 t for S355, with fu = 470
    leg = float(re.search(r"a leg of ([\d.]+)", note(report, "beam.flange_weld is not given"))[1])
    given = [check(FLUSH, overrides=unwelded | {"beam.flange_weld": size}) for size in (leg - 0.1, leg)]
    assert mode(given[0], TENSION_FLANGE).resistance < 190 * 14.6 * 0.355 <= mode(given[1], TENSION_FLANGE).resistance


def test_a_small_weld_on_the_compression_flange_needs_a_fitted_end():
    loaded = {"load.moment": 400e6}
    assert verdict(check(P398, overrides=loaded)) == "passes"
    report = check(P398, overrides=loaded | {"beam.bears_on_plate": False})
    assert (report.governing, verdict(report)) == ("welds of the beam's compression flange", "fails")
    assert mode(report, report.governing).action == approx(400 / 0.5175)


def test_a_welded_columns_welds_carry_the_panels_shear_with_the_rows_pull():
    welded = {"column.radius": 0, "column.weld": 5}
    both, one = check(FLUSH, overrides=welded), check(FLUSH, overrides=welded | {"load.sides": "one"})
    shear = mode(one, "welds of the column's web in shear")
    assert shear.resistance == approx(2 * 5 * 262 * ACROSS * math.sqrt(2 / 3))
    pressed = 2 * 5 * (14.6 + 26 + 20 + 5 * (19 + 5)) * ACROSS
    assert mode(both, "welds of the column's web in compression").resistance == approx(pressed)
    combined = mode(one, "welds of the column's web in compression").resistance
    assert (combined / pressed) ** 2 + (combined / shear.resistance) ** 2 == approx(1)


def test_the_column_is_said_to_go_on_until_its_top_is_stated():
    report = check(EAVES)
    assert verdict(report) == "passes"
    assert re.search(r"taken to go on.*column\.above.*1\.15", note(report, "go on"))


@pytest.mark.parametrize(("shear", "moment"), [(0, 500), (170e3, 500 + 170 * 0.2)])
def test_a_columns_top_takes_the_whole_moment_about_its_axis(shear, moment):
    report = check(EAVES, overrides={"column.above": 20, "load.shear": shear})
    assert (report.governing, verdict(report)) == ("column's section", "fails")
    assert report.quantities["design_utilisation"] == approx(moment / 464, rel=1e-3)  # 1.08 and 1.15


def test_yield_lines_stop_at_a_columns_top():
    m, e, e1 = 33.44, 79.4, 35
    top = {"column.above": 40 + e1}
    values = mode(check(P398, overrides=top), "column flange in bending, row 1").values
    assert values["l_eff_2_mm"] == approx(2 * m + 0.625 * e + e1)
    stiffened = check(P398, overrides=top | {"stiffeners.thickness": 15})
    beside = e1 + alpha_factor(m, 47.8 - 7.5 - 9.6, e) * m - (2 * m + 0.625 * e)
    assert mode(stiffened, "column flange in bending, row 1").values["l_eff_2_mm"] == approx(beside)
    assert mode(stiffened, "end plate in bending, row 1").values["n_mm"] == approx(e1)  # it pries on the column's end
    assert any("the column's top = 25 is" in line for line in check(P398, overrides={"column.above": 65}).broken_limits)
    with pytest.raises(InputError, match=r"row 1 .* passes the edge of the column, at column\.above"):
        load(P398, overrides={"column.above": 50})


def test_compression_at_a_columns_free_end_spreads_one_way_and_is_outside_the_rule():
    report = check(FLUSH, overrides={"column.above": 10, "load.moment": -100e6})
    assert mode(report, "column web in compression").values["b_eff_mm"] == approx(14.6 + 26 + 2.5 * (19 + 27) + 10)
    assert any(line.startswith("column.above = 10 is below 150") for line in report.broken_limits)


def test_a_columns_top_is_not_solved(tmp_path):
    with pytest.raises(InputError, match=r"(?s)column\.above: this kind's model has no column's top.*check"):
        deck(EAVES, tmp_path, overrides={"column.above": 20})


@pytest.mark.parametrize(("capacity", "bolt"), [(None, 141.12), (141_120, 141.12), (176_400, 141.12), (100e3, 100)])
def test_a_given_capacity_is_not_divided_by_the_partial_factor_again(capacity, bolt):
    report = check(EXTENDED, overrides={"bolts.capacity": capacity})
    moment = 2 * bolt * (487.7 + 382.7**2 / 487.7) / 1000
    assert report.quantities["design_utilisation"] == approx(290 / moment)  # 1.30 with the code's bolt


def test_the_plate_in_shear_by_hand():
    report, fu, fy = check(FLUSH), 470 / 1.25 / 1000, 0.345
    assert mode(report, "end plate yields in shear").resistance == approx(2 * 490 * 20 * fy / 3**0.5 / 1.27)
    assert mode(report, "end plate ruptures in shear").resistance == approx(2 * (490 - 3 * 26) * 20 * fu / 3**0.5)
    block = 0.5 * 2 * (55 - 13) * 20 * fu + 2 * (410 - 2.5 * 26) * 20 * fy / 3**0.5
    assert mode(report, "end plate in block tearing").resistance == approx(block)


@pytest.mark.parametrize(("fy", "fu", "stress"), [(275, 410, 275), (690, 770, 770 / 1.25)])
def test_a_flange_yields_or_ruptures_in_shear(fy, fu, stress):
    report = check("t-stub", overrides={"flange.material": "own", "materials.own": {"fy": fy, "fu": fu}})
    assert mode(report, "flange in shear beside the web").resistance == approx(2 * 120 * 12 * stress / 3**0.5 / 1000)


@pytest.mark.parametrize("loads", [{}, {"load.moment": None, "load.shear": None}])
def test_an_end_plates_fractures_are_moments_with_or_without_a_load(loads):
    report = check(EXTENDED, overrides={"beam.flange_weld": 5} | loads)
    assert fracture(report, TENSION_FLANGE) == approx(5 * FLANGE_WELDS * ACROSS * 0.4354)
    arm = 5 * 0.45 if loads else 2.9
    assert fracture(report, "bolts in shear") == approx((2 + 4 * 0.4 / 1.4) * 0.6 * 196 / 1.25 * arm)
    punching = 0.6 * math.pi * 1.05 * 30 * 19 * 470 / 1250
    assert fracture(report, "column's flange") == approx(2 * punching * (487.7 + 382.7**2 / 487.7) / 1000)
    assert {found.result for found in report.fractures} == {"moment_resistance_kNm"}
    assert {found.mode for found in report.fractures} <= {mode.name for mode in report.modes}


def test_a_t_stub_punches_with_its_prying_and_a_strong_weld_is_never_reached():
    report = check("t-stub", overrides=WELDED_T | {"flange.thickness": 6})
    m, n, bolt, hinge = 70 - 5 - 4, 40, 0.6 * math.pi * 1.05 * 36 * 6 * 410 / 1250, 120 * 6**2 / 4 * 0.275
    assert fracture(report, "punch") == approx((2 * hinge + n * 2 * bolt) / (m + n))
    assert fracture(report, "welds") == approx(120 * 5 * 410 / (0.85 * 1250))
    assert {found.result for found in report.fractures} == {"plastic_resistance_kN"}
    assert fracture(check("t-stub", overrides=WELDED_T | {"web.weld": 8}), "welds") is None


def test_a_box_columns_rods_and_welds_fracture():
    report = check("end-plate", overrides={"plate.weld": 3, "beam.length": 600})
    rod = 0.5 * 400 * 0.75 * math.pi * 12.5**2 / 4 / 1250
    assert fracture(report, "rods in shear") == approx((2 + 4 * 0.4 / 1.4) * rod * 0.6)
    assert fracture(report, "flanges") == approx(2 * 179.5 * 3 * 360 / (2 * 0.85 * 1250) * 0.25)
    assert fracture(report, "punches") > report.quantities["design_moment_kNm"]


def test_a_negative_moment_bends_the_other_way_in_the_check_and_in_the_model():
    negative = {"load.moment": -40e6, "load.shear": -60e3}
    sagging = {"load.moment": 40e6, "load.shear": 60e3, "load.direction": "sagging"}
    assert check(SMALL, overrides=negative).quantities == check(SMALL, overrides=sagging).quantities
    one, other, hogging = (model_of(SMALL, loads) for loads in (negative, sagging, negative | {"load.moment": 40e6}))
    assert np.array_equal(one.nodes, other.nodes)
    assert one.steps[-1].restraints[0].value == other.steps[-1].restraints[0].value
    assert one.steps[-1].restraints[0].value == -hogging.steps[-1].restraints[0].value


def test_a_reversed_moment_finds_the_small_weld_in_tension_and_no_stiffener_in_compression():
    one_way = {"beam.compressed_flange_weld": 5, "beam.bears_on_plate": True, "stiffeners.levels": "compression"}
    reversed_ = one_way | {"load.moment": -100e6}
    report = check(EXTENDED, overrides=reversed_)
    assert mode(report, TENSION_FLANGE).resistance == approx(5 * FLANGE_WELDS * ACROSS)
    assert mode(report, "column web in compression").values["rho"] < 1
    for changes, is_bowed in ((one_way, False), (reversed_, True)):
        model = model_of(EXTENDED, changes)
        assert model.nodes[model.part_nodes("stiffeners"), 1] == approx(-435.4 / 2)
        assert model.nodes[model.part_nodes("column_web"), 0].any() == is_bowed


def test_forces_of_zero_have_a_utilisation():
    assert check(SMALL, overrides={"load.moment": 0, "load.shear": 0}).quantities["design_utilisation"] == 0
    assert check("t-stub", overrides={"load.tension": 0}).quantities["design_utilisation"] == 0
    sheared = check(SMALL, overrides={"load.moment": 0, "load.shear": -300e3})
    assert sheared.quantities["design_utilisation"] == approx(300 / ((2 + 4 * 0.4 / 1.4) * 94.08))


@pytest.mark.parametrize(
    ("rounded", "exact"),
    [
        ("W310X39", "W310x38.7"),
        ("W310x165x39", "W310x38.7"),
        ("W360x44", "W360x44.6"),
        ("W410x54", "W410x53"),
        ("W150x13", "W6x8.5"),
        ("W150x14", "W150x13.5"),
        ("UB 305x165x40.3", "UB 305x165x40"),
    ],
)
def test_a_rounded_mass_names_its_section(rounded, exact):
    assert i_section(rounded) == i_section(exact)


def test_every_metric_w_shape_is_found_by_its_rounded_name_and_no_other_is_guessed():
    for entry in all_i_sections("W"):
        if match := re.fullmatch(r"W (\d+)x\d+x(\d+\.\d)", entry.name):
            assert i_section(f"W{match[1]}X{math.floor(float(match[2]) + 0.5)}") == entry
    for name, nearest in (("W460x61", "W 460x150x60"), ("W310x40", "W 310x165x38.7"), ("W6x8", "W6x8.5")):
        with pytest.raises(InputError, match=f'did you mean "{nearest}"'):
            i_section(name)


def test_a_plate_that_measures_narrower_than_its_beam_is_checked_and_meshed():
    inside = 149.84 - 7.2 - 2 * 15
    assert mode(check(MEASURED), TENSION_FLANGE).resistance == approx((149.84 + inside) * 8.13 * 355 / 2250)
    assert any("lie 9 mm on the column's root" in line for line in check(MEASURED).broken_limits)
    model = model_of(MEASURED)
    assert model.nodes[model.part_nodes("beam"), 0].max() == approx(149.84 / 2)
    with pytest.raises(InputError, match=r"plate\.width: 140 is narrower than the beam \(150.5\) by over 4 mm"):
        load(MEASURED, overrides={"plate.width": 140})
    for worse in ({"column.flange_thickness": 25}, {"bolts.gauge": 84}):
        with pytest.raises(InputError, match="the washers hit the column's root"):
            load(MEASURED, overrides=worse)


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        (SMALL, {"stiffeners.thickness": 10, "stiffeners.width": 96.2}),  # the flange's outstand is 95.5
        (SMALL, {"bolts.gauge": 81}),  # the washers ride 0.5 mm on the column's root
        (SMALL, {"bolts.gauge": 114}),  # and pass the plate's sides
        (SMALL, {"plate.above": 58, "plate.below": -0.4}),
        ("t-stub", {"flange.width": 183}),
        ("end-plate", {"plate.width": 183.5}),
    ],
)
def test_other_near_misses_are_checked_and_meshed(case, changes):
    answer = next(iter(check(case).quantities))
    assert 0.5 < check(case, overrides=changes).quantities[answer] / check(case).quantities[answer] < 1.5
    assert len(model_of(case, changes).nodes) > 100


def test_an_arm_too_short_to_model_is_warned_of_and_its_shear_is_a_fracture():
    (warning,) = missing_shear(load(SHORT_ARM).resolved())
    assert "load.shear = 400 kN" in warning and "450 mm" in warning and "88.89 kN" in warning
    assert fracture(check(SHORT_ARM), "bolts in shear") == approx(2 * (1 + 0.4 / 1.4) * 0.6 * 800 * 157 / 1250 * 0.1)
    assert missing_shear(load(SHORT_ARM, overrides={"load.shear": -40e3, "beam.length": 3000}).resolved())
    assert not missing_shear(load(SHORT_ARM, overrides={"load.shear": 40e3}).resolved())


@pytest.mark.solver
def test_a_run_under_a_negative_moment_and_a_short_arm_says_what_it_leaves_out(tmp_path):
    lone_pair = {"stiffeners.thickness": 10, "stiffeners.levels": "compression"}
    changes = lone_pair | {"load.moment": -40e6, "output.keep": "numbers"}
    result = run(SHORT_ARM, tmp_path, overrides=changes, quality="draft")
    assert result.status == "complete"
    assert result.quantities["utilisation"] == approx(40 / result.quantities["moment_resistance_kNm"])
    assert "bolts in shear" in result.warnings[0]
    assert any("do not cover load.shear" in warning for warning in result.warnings)


@pytest.mark.solver
def test_a_joint_as_measured_is_solved(tmp_path):
    result = run(MEASURED, tmp_path, overrides={"output.keep": "numbers"}, quality="draft")
    assert result.status == "complete" and result.quantities["moment_imbalance_pct"] < 1
    by_code = result.quantities["design_stiffness_kNm_per_rad"]
    assert 0.5 * by_code < result.quantities["initial_stiffness_kNm_per_rad"] < 2 * by_code


@pytest.mark.parametrize(
    ("name", "welds"),
    [("i-section-end-plate", {"beam.flange_weld": 8, "beam.web_weld": 6}), ("end-plate", {"plate.weld": 5})],
)
def test_welds_whose_share_of_the_forces_has_no_source_are_unconfirmed(name, welds):
    modes = [mode for mode in check(name, overrides=welds).modes if mode.name.startswith("welds")]
    assert len(modes) >= 3 and not any(mode.confirmed for mode in modes)


def test_a_box_columns_draft_quotes_the_drafts_own_mesh_effect():
    def effect(quality):
        (warning,) = _mesh_warnings(load("end-plate", quality=quality))
        return int(re.search(rf"the {quality} mesh.* the resistance by (\d+) %", warning)[1])

    assert effect("standard") < 5 and effect("draft") > 10

"""The end-plate joint's closed forms, against Silva (2017) and the tables of EN 1993-1-8 worked through."""

import math

import pytest
from pytest import approx

import shelljoint
from shelljoint.design.bolted.end_plate import check
from shelljoint.design.bolted.t_stub import Bolt, Lengths, TStub, alpha_factor, inner_lengths
from shelljoint.model.kinds.end_plate import EndPlateJoint

SILVA, EUROCODE = "design_stiffness_silva_kNm_per_rad", "design_stiffness_kNm_per_rad"
# Rod (the inch size of his calculation), plate, sheet, column depth, and the stiffness. It is that of Silva (2017),
# Table 5.8, recomputed without its one-off changes; the printed value is within 0.51 % except for LVC01, 05 and 12.
MODELS = {
    "LVC01": (12.7, 6, 4.75, 250, 3663.8),
    "LVC02": (12.7, 8, 4.75, 250, 4606.0),
    "LVC03": (12.7, 9.5, 4.75, 250, 5223.1),
    "LVC04": (12.7, 12.5, 4.75, 250, 6325.0),
    "LVC05": (12.7, 8, 3.5, 250, 3754.8),
    "LVC06": (12.7, 8, 4, 250, 4102.0),
    "LVC07": (12.7, 8, 4.5, 250, 4440.0),
    "LVC08": (12.7, 8, 5, 250, 4770.0),
    "LVC09": (12.7, 8, 5.5, 250, 5092.9),
    "LVC10": (12.7, 8, 6, 250, 5409.0),
    "LVC11": (12.7, 8, 6.3, 250, 5595.7),
    "LVC12": (12.7, 9.5, 6.3, 250, 6307.1),
    "LVC13": (15.875, 9.5, 6.3, 250, 6670.7),
    "LVC14": (19.05, 9.5, 6.3, 250, 6848.4),
    "LVC15": (22.225, 9.5, 6.3, 250, 6954.8),
    "LVC16": (12.7, 9.5, 6.3, 200, 7100.8),
    "LVC18": (12.7, 9.5, 6.3, 300, 5714.3),
    "LVC19": (12.7, 9.5, 6.3, 350, 5249.7),
}


def report(D=12.5, tp=6, t=4.75, hc=250, fu=400, **changes):
    tables = {
        "column": {"depth": hc + t, "width": 170 + 8 * t, "thickness": t},
        "beam": {"depth": 250 + t, "width": 170 + 3 * t, "thickness": t},
        "plate": {"thickness": tp},
        "rods": {"diameter": D},
        "materials": {"steel": {"E": 205_000, "fy": 250, "fu": fu}},
    }
    tables |= {key: tables.get(key, {}) | table for key, table in changes.items()}
    return check(EndPlateJoint(**tables).resolved())


def mode(found, name):
    return next(mode for mode in found.modes if mode.name == name)


def silva_limits(found):
    return [limit for limit in found.broken_limits if limit.startswith("Silva")]


@pytest.mark.parametrize("name", MODELS)
def test_silva_stiffness_and_its_range(name):
    found = report(*MODELS[name][:4])
    assert found.quantities[SILVA] == approx(MODELS[name][4], rel=1e-4)
    assert bool(silva_limits(found)) == (name in ("LVC14", "LVC15"))  # the two that he discarded


def test_silva_worked_example():
    printed = {"Q": 0.3211, "b_eff_mm": 57, "k2_mm": 0.3581, "k5_row1_mm": 4.05, "k5_row2_mm": 0.78, "k10_mm": 1.524}
    values = mode(report(*MODELS["LVC05"][:4]), "initial stiffness (Silva)").values
    assert {key: values[key] for key in printed} == approx(printed, rel=0.006)  # 0.78 has two digits


@pytest.mark.parametrize(
    ("changes", "word"),
    [
        ({"hc": 400}, "column.depth"),
        ({"t": 3.5, "hc": 300}, "depth over thickness"),
        ({"tp": 16}, "plate.thickness"),
        ({"beam": {"depth": 300}}, "beam.depth"),
        ({"load": {"sides": "one"}}, "balanced"),
        ({"rods": {"gauge": 100}}, "default holes"),
    ],
)
def test_leaving_the_fitted_range_is_named(changes, word):
    assert any(word in limit for limit in silva_limits(report(**changes)))


def test_the_box_column_is_always_flagged():
    assert "I and H columns" in report().broken_limits[0]


def test_lvc01_by_the_tables():
    found, Ft = report(), 0.9 * 400 * 0.75 * math.pi * 12.5**2 / 4 / 1.25
    mx, m, e = 22.375, 62.625, 27.125
    l1, l2 = e + 2 * mx + 0.625 * 20, mode(found, "row 2 in tension").values["alpha"] * m
    F1 = l1 * 6**2 * 250 / mx  # mode 1
    F2 = (l2 * 6**2 * 250 / 2 + e * 2 * Ft) / (m + e)  # mode 2
    assert found.quantities["design_moment_kNm"] == approx((F1 * 274.75 + F2 * 221.75) / 1e6)

    # A rigid plate on springs: the rows in tension, and the walls at the centre of compression.
    k10, k2 = 1.6 * 122.718 / ((254.75 + 12 + 12.5) / 2), 0.7 * 40.5 * 9.5 / 235.75
    k = [1 / (1 / k10 + (arm / 6) ** 3 / (0.9 * length)) for length, arm in ((l1, mx), (l2, m))]
    bending, force = k[0] * 274.75**2 + k[1] * 221.75**2, k[0] * 274.75 + k[1] * 221.75
    assert found.quantities[EUROCODE] == approx(0.205 / (1 / bending + (force / bending) ** 2 / k2), rel=1e-5)


def test_thin_side_walls_cap_the_rows():
    found = report(tp=8, t=3.5)
    forces = mode(found, "moment resistance").values
    cap = mode(found, "column side walls in compression")
    assert cap.values["rho"] < 1
    assert forces["F_row1_kN"] + forces["F_row2_kN"] == approx(cap.resistance)
    squeezed = report(tp=8, t=3.5, load={"column_axial": -750e3})
    assert squeezed.quantities["design_moment_kNm"] < found.quantities["design_moment_kNm"]


def test_rows_below_a_brittle_row_follow_a_triangle():
    forces = mode(report(tp=12.5), "moment resistance").values
    assert forces["F_row2_kN"] / forces["F_row1_kN"] == approx(forces["h_row2_mm"] / forces["h_row1_mm"])


def test_close_rows_share_their_yield_lines_in_any_order():
    found = report(tp=4, rods={"rows": [60, -100, 96.75, 149.75]})
    forces, group = mode(found, "moment resistance").values, mode(found, "rows 3+1 in tension")
    assert forces["F_row3_kN"] + forces["F_row1_kN"] == approx(group.resistance)
    assert group.values["l_eff_2_mm"] == approx(group.values["alpha"] * 62.625 + 36.75)
    assert "F_row2_kN" not in forces


def test_one_beam_is_softer():
    one = report(load={"sides": "one"})
    values = mode(one, "initial stiffness").values
    assert values["k1_mm"] == approx(0.38 * 2 * 250 * 4.75 / values["z_eq_mm"])
    assert one.quantities[EUROCODE] < 0.7 * report().quantities[EUROCODE]


def test_missing_fu_is_replaced_by_fy_and_said():
    found = report(fu=None)
    assert found.quantities == report(fu=250).quantities
    assert any("materials.steel.fu is not given" in note for note in found.notes)


def test_prying_ends_where_both_stiffnesses_meet():
    def stub(length):
        return TStub(Lengths(200, 150), m=30, e=37.5, t=12, fy=250, bolt=Bolt(157, length, 90e3))

    limit = stub(1).prying_limit
    short, long = stub(0.999 * limit), stub(1.001 * limit)
    assert short.resistances()["1"] == approx(2 * long.resistances()["1-2"])
    flexibilities = [sum(1 / k for k in each.coefficients(150)) for each in (short, long)]
    assert flexibilities[0] == approx(flexibilities[1], rel=0.03)  # the standard's factors are rounded


def test_alpha():
    assert alpha_factor(38.55, 34.8, 75) == approx(7.5, abs=0.2)  # SCI P398, example C.1, read from the chart
    for m, e in ((40, 50), (60, 30), (80, 15)):  # far from the flange, a row is alone
        assert alpha_factor(m, 1000, e) * m == approx(4 * m + 1.25 * e)
    assert alpha_factor(20, 10, 100) == approx(8)


def test_group_lengths_follow_table_6_6():
    m, e, p = 40, 50, 70
    shares = inner_lengths(m, e, [2 * p, p, 0], alpha=6)
    assert shares[0] == approx((math.pi * m + p, 0.5 * p + 6 * m - (2 * m + 0.625 * e)))
    assert shares[1] == approx((2 * p, p))
    assert shares[2] == approx((math.pi * m + p, 2 * m + 0.625 * e + 0.5 * p))


def test_unequal_moments_lie_between_balanced_ones_and_a_single_beam():
    """EN 1993-1-8, 5.3(9), Table 6.3 and Table 6.11, with beta = 1 - M2 / M1."""

    def report(**load):
        return shelljoint.check(shelljoint.load("end-plate", overrides={f"load.{k}": v for k, v in load.items()}))

    def values(found):
        return {mode.name: {"resistance": mode.resistance, **mode.values} for mode in found.modes}

    assert report(moment_ratio=1).quantities == report().quantities
    assert report(moment_ratio=0).quantities == report(sides="one").quantities
    single, unequal = values(report(sides="one")), values(report(moment_ratio=0.25))
    shear, crushing = "column side walls in shear", "column side walls in compression"
    assert unequal[shear]["resistance"] == pytest.approx(single[shear]["resistance"] / 0.75)
    assert unequal[crushing]["omega"] == pytest.approx((1 + single[crushing]["omega"]) / 2)
    stiffness = unequal["initial stiffness"]
    assert stiffness["k1_mm"] == pytest.approx(0.38 * 2 * 250 * 4.75 / (0.75 * stiffness["z_eq_mm"]))
    balanced = report().quantities["design_stiffness_kNm_per_rad"]
    assert single["initial stiffness"]["resistance"] < stiffness["resistance"] < balanced

"""The defaults for a cold-formed section."""

import math

import numpy as np
import pytest

import shelljoint
from shelljoint.meshing.cold_formed import stub
from shelljoint.model.materials import Material
from shelljoint.model.materials.cold_forming import bend_table, flat_table, usual_radius


def engineering(table, E=200_000):
    """Return engineering stress and total strain."""
    stress, plastic = np.array(table).T
    strain = np.expm1(plastic + stress / E)
    return stress / (1 + strain), strain


def proof_stress(table):
    stress, strain = engineering(table)
    return np.interp(0.002, strain - stress / 200_000, stress)


@pytest.mark.parametrize("fy", [180, 350, 560, 900])
def test_rounded_curve_has_its_grade_as_proof_stress_and_always_rises(fy):
    material = Material(E=200_000, fy=fy)
    assert proof_stress(flat_table(material)) == pytest.approx(fy, rel=1e-3)
    for table in (flat_table(material), bend_table(material, 1.5)):
        assert (np.diff(table, axis=0) > 0).all()


def test_bend_hardens_by_karrens_rule():
    """fu / fy = 1.3 and r / t = 2 give Bc = 1.623 and m = 0.1816 (AISI S100, A3.3.2)."""
    material = Material(E=200_000, fy=300, fu=390)
    assert proof_stress(bend_table(material, 2)) == pytest.approx(300 * 1.623 / 2**0.1816, rel=1e-3)
    assert engineering(flat_table(material))[0][-1] == pytest.approx(390, rel=1e-3)
    assert bend_table(material, 8) == flat_table(material)


def test_usual_radius_is_that_of_the_stud_makers_table():
    """SSMA's design thicknesses and inside radii, in inches, which it cuts off at four decimals."""
    published = {0.0188: 0.0843, 0.0346: 0.0764, 0.0451: 0.0712, 0.0566: 0.0849, 0.1017: 0.1525}
    assert {t: usual_radius(25.4 * t) / 25.4 for t in published} == pytest.approx(published, abs=1e-4)


def test_rounded_curve_ends_where_gardner_and_yun_predict():
    """fy = 350 gives fu / fy = 1 + (130 / 350)^1.4 = 1.25, and a strain there of 0.6 (1 - fy / fu) = 0.12."""
    stress, strain = engineering(flat_table(Material(E=200_000, fy=350)))
    assert (stress[-1], strain[-1]) == pytest.approx((437.5, 0.12), rel=1e-3)


def test_users_own_steel_and_radius_are_left_alone():
    def built(changes):
        case = shelljoint.load("stub-2u", overrides=changes | {"mesh.quality": "draft"}).resolved()
        return case.channel.radius, {block.steel.plastic for block in stub.build(case).blocks}

    radius, tables = built({})
    assert radius == pytest.approx(25.4 * 3 / 32 - 0.4, abs=0.01) and len(tables) == 2
    radius, (table,) = built({"channel.radius": 0, "materials.steel.Et": 0})
    assert radius == 0 and table[0][0] == pytest.approx(370, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{"channel.lip": 2}, {"channel.thickness": 6}, {"screws.rows": 4}])
def test_default_radius_never_makes_a_valid_stub_invalid(changes):
    resolved = shelljoint.load("stub-2u", overrides=changes).resolved()
    again = shelljoint.load("stub-2u", overrides=changes | {"channel.radius": resolved.channel.radius})
    assert math.isfinite(shelljoint.check(again).quantities["design_load_kN"])

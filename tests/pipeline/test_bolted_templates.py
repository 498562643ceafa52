"""T-stubs, end plates and I columns as general joints."""

import math

import meshio
import numpy as np
import pytest

import shelljoint
from shelljoint import InputError
from shelljoint.model.assembly.statics import loading_of

QUICK = {"mesh.quality": "draft", "solver.threads": 1}
BASE = {
    "kind": "column-base",
    "column": {"section": "HEB 200", "material": "S355"},
    "plate": {"length": 400, "width": 300, "thickness": 25, "fy": 275},
    "concrete": {"fck": 25},
    "weld": {"leg": 8},
    "load": {"compression": 900e3},
}


@pytest.mark.solver
def test_an_expanded_t_stub_follows_pilusos_welded_specimen_and_has_its_bolts_in_paraview(tmp_path):
    """Specimen 12 of Piluso, Faella and Rizzano (2001) carried 122.0 kN at 5 mm and 129.1 kN at 10 mm."""
    joint = shelljoint.expand("t-stub-piluso-12")
    settings = {"imperfection": 0, "limits.rotation": 200, "limits.strain": 0.3}
    result = shelljoint.run(joint, tmp_path, overrides=settings)
    curve = np.genfromtxt(tmp_path / "curve.csv", delimiter=",", names=True)
    loads = 100 * np.interp([5, 10], curve["displacement_mm"], curve["load_factor"])
    assert loads == pytest.approx([122.0, 129.1], rel=0.05)
    bolts = meshio.read(tmp_path / "paraview" / "frames" / "bolts-resistance.vtu")
    assert np.abs(bolts.points[:, 2]).mean() == pytest.approx(131 / 2)
    assert 2 * bolts.point_data["tension_kN"].min() > 100 * result.quantities["load_factor"]  # with prying


@pytest.mark.parametrize("sides", ["one", "both"])
@pytest.mark.parametrize("direction", ["hogging", "sagging"])
def test_an_expanded_end_plate_has_the_moment_at_the_face_and_a_column_between_pins(sides, direction):
    keys = {"load.moment": 70e6, "load.shear": 60e3, "load.sides": sides, "load.direction": direction}
    joint = shelljoint.expand(
        "i-section-end-plate", overrides=keys | {"load.column_axial": -5e5, "column.length": 3000}
    )
    ends, sense = loading_of(joint, "given").at_ends, 1 if direction == "hogging" else -1
    assert ends["beam"].about(np.array([100.0, 0, 0])).moment[2] == pytest.approx(-sense * 70e6)
    assert ends["column.start"].force[1] == pytest.approx(-5e5)
    for name, y in (("column.start", 1500.0), ("column.end", -1500.0)):
        assert ends[name].about(np.array([0, y, 0])).moment == pytest.approx([0, 0, 0], abs=1)


def test_a_columns_top_is_expanded_and_a_narrow_stiffener_refused():
    assert shelljoint.expand("i-section-end-plate", overrides={"column.above": 100}).members["column"].start == -250
    with pytest.raises(InputError, match=r"stiffeners\.width"):
        shelljoint.expand("i-section-end-plate", overrides={"stiffeners": {"thickness": 10, "width": 60}})


@pytest.mark.solver
def test_a_web_has_its_own_weld_and_a_preloaded_i_section_is_in_equilibrium(tmp_path):
    column = {"section": "IPE 160", "angle": 90, "on": "base", "weld": 8, "web_weld": {"throat": 3}}
    bolts = {"size": "M16", "grade": "8.8", "through": ["base", "block"], "rows": [-35, 35], "gauge": 70}
    joint = {
        "kind": "joint",
        "material": "S355",
        "members": {"column": column},
        "end_plates": {"base": {"thickness": 20, "overhang": 25}},
        "concrete": {"block": {"under": "base", "fck": 30, "shear": "key"}},
        "bolts": {"anchors": bolts | {"pretension": 60e3}},
        "loads": {"uplift": {"column": {"N": 100e3}}},
    }
    checks = shelljoint.verify(joint, tmp_path / "a", overrides=QUICK).verification["modes"]
    throats = {mode["name"]: mode["values"]["a_mm"] for mode in checks if "a_mm" in mode["values"]}
    assert throats == pytest.approx({"weld of column to base": 8 / math.sqrt(2), "weld of column's web to base": 3})
    assert shelljoint.run(joint, tmp_path / "b", overrides=QUICK).status == "complete"


def test_the_base_of_an_h_column_by_hand():
    """The cantilevers of AISC Design Guide 1, and the three T-stubs of EN 1993-1-8, 6.2.8.2."""
    report, p = shelljoint.check(BASE), 900e3 / (400 * 300)
    moments = {mode.name: mode.action for mode in report.modes}
    assert moments["plate bending, along the length"] == pytest.approx(p * ((400 - 0.95 * 200) / 2) ** 2 / 2)
    assert moments["plate bending, across the width"] == pytest.approx(p * ((300 - 0.8 * 200) / 2) ** 2 / 2)
    fjd = 2 / 3 * 25 / 1.5
    c = 25 * math.sqrt(275 / (3 * fjd))
    area = 2 * 300 * (15 + 2 * c) + (170 - 2 * c) * (9 + 2 * c)
    assert report.quantities["design_compression_en1993_kN"] == pytest.approx(fjd * area / 1e3)
    assert report.quantities["design_member_utilisation"] == pytest.approx(900e3 / (7808 * 355), rel=1e-3)
    small = shelljoint.check(BASE, overrides={"plate.length": 230, "plate.width": 230})
    inside = next(mode for mode in small.modes if "inside" in mode.name)
    assert inside.action == pytest.approx(900e3 / 230**2 * 50**2 / 2)
    assert shelljoint.expand(BASE).members["column"].flange_thickness == 15

"""Finite strips and the Direct Strength Method, against Bastos (2019) and plate and column theory."""

import math

import cufsm_rs
import numpy as np
import pytest
from pytest import approx

from shelljoint.design.cold_formed.direct_strength import Strut
from shelljoint.design.cold_formed.finite_strip import fixed_end_loads, global_load, signature_of
from shelljoint.design.cold_formed.stub import check
from shelljoint.model.kinds.stub import Channel, Stub
from shelljoint.model.materials import Material
from shelljoint.model.sections.channel_walls import section_of, walls_of
from shelljoint.postproc.report.signature import plot_signature

STEEL = Material(E=198_000, fy=370)
MEASURED = {"web": 88, "flange": (42, 40), "lip": 12, "thickness": 0.8}


def report(E=198_000, fy=370, length=400, ends="welded", arrangement="flange-to-web", composite=False, **channel):
    tables = {"channel": MEASURED | channel, "materials": {"steel": {"E": E, "fy": fy}}, "ends": {"type": ends}}
    return check(Stub(length=length, arrangement=arrangement, composite=composite, **tables).resolved())


def nominal(two, lip, thickness, E):
    kind = {"composite": True} if two else {"arrangement": "single"}
    return report(E, ends="pinned", web=89, flange=41, lip=lip, thickness=thickness, **kind).quantities


@pytest.mark.parametrize(
    ("section", "local", "distortional", "strength"),
    [  # Tables 3.1 and 3.3. Rows 2 and 8 misprint Pn, and row 4 was computed with the thinner sheet's modulus.
        ((False, 12, 0.8, 198_000), 12.56, 29.62, 27.02),
        ((False, 0, 0.8, 198_000), 6.47, None, None),
        ((False, 12, 1.25, 215_000), 51.93, 82.50, 59.42),
        ((False, 0, 1.25, 198_000), 24.81, None, 41.68),
        ((True, 12, 0.8, 198_000), 27.91, None, 57.27),
        ((True, 0, 0.8, 198_000), 15.42, None, 41.60),
        ((True, 12, 1.25, 215_000), 115.44, None, 126.01),
        ((True, 0, 1.25, 215_000), 64.50, None, None),
    ],
)
def test_nominal_sections(section, local, distortional, strength):
    found = nominal(*section)
    printed = {"local_buckling_load": local, "distortional_buckling_load": distortional, "load": strength}
    printed = {f"design_{name}_kN": value for name, value in printed.items() if value}
    assert {name: found[name] for name in printed} == approx(printed, rel=0.02)


@pytest.mark.parametrize(("thickness", "E", "printed"), [(0.8, 198_000, 77.05), (1.25, 215_000, 217.92)])
def test_composite_distortional_load_is_a_known_miss_on_the_safe_side(thickness, E, printed):
    """Table 3.1 used a merged section that it does not describe, with more area than two channels have."""
    assert 0.95 < nominal(True, 12, thickness, E)["design_distortional_buckling_load_kN"] / printed < 0.98


@pytest.mark.parametrize(
    ("lip", "thickness", "E", "fy", "strength"),
    [  # Table 3.17. The last row, too, was computed with the thinner sheet's modulus.
        (12, 0.8, 198_000, 370, 57.5),
        (0, 0.8, 198_000, 370, 41.1),
        (12, 1.25, 215_000, 375, 126.9),
        (0, 1.25, 198_000, 375, 89.8),
    ],
)
def test_chord_strengths(lip, thickness, E, fy, strength):
    assert report(E, fy, lip=lip, thickness=thickness).quantities["design_load_kN"] == approx(strength, rel=0.02)


@pytest.mark.slow
def test_the_variant_of_the_case_governs():
    screwed, merged = report(length=480), report(length=480, composite=True)
    assert screwed.quantities["design_load_kN"] == merged.quantities["design_load_separate_kN"]
    assert merged.quantities["design_load_kN"] == screwed.quantities["design_load_composite_kN"]
    assert (screwed.governing.split(":")[0], merged.governing.split(":")[0]) == ("separate", "composite")
    # Table 3.12 has the mean of 15 traced sections, which scatter by about 10 %.
    assert screwed.quantities["design_distortional_buckling_load_kN"] == approx(124.15, rel=0.05)
    assert merged.quantities["design_distortional_buckling_load_kN"] == approx(146.26, rel=0.05)


def test_strength_curves():
    specimen = Strut(Py=112.60, PcrG=1873, PcrL=28.60, PcrD=146.26)  # M01p2, composite
    assert specimen.Pn == approx(58.51, rel=1e-3)
    assert Strut(100, 1e9, 1e9, 100).Pn == approx(75)
    assert Strut(100, 10, 1e9).Pn == approx(8.77)
    assert Strut(100, 1e9, 100 / 0.777**2, 100 / 0.562**2).Pn == approx(100, rel=2e-3)  # no step at the limits


def test_global_load_is_the_classical_flexural_torsional_one():
    signature = signature_of(Channel(**MEASURED | {"flange": 41}), STEEL)
    p, euler = cufsm_rs.section_properties(signature.strips), math.pi**2 * STEEL.E / 1000**2
    r0 = (p.Ixx + p.Izz) / p.A + (p.xs - p.xcg) ** 2
    Nx, Nz, B = euler * p.Ixx, (euler * p.Cw + STEEL.E / 2.6 * p.J) / r0, 1 - (p.xs - p.xcg) ** 2 / r0
    coupled = (Nx + Nz) / (2 * B) * (1 - math.sqrt(1 - 4 * Nx * Nz * B / (Nx + Nz) ** 2))
    assert global_load(signature, STEEL, 1000) == approx(min(coupled, euler * p.Izz))


@pytest.mark.parametrize("arrangement", ["flange-to-web", "back-to-back"])
def test_beam_theory_meets_the_long_end_of_the_curve(arrangement):
    signature = signature_of(Channel(**MEASURED | {"radius": 1.6}), STEEL, arrangement)
    assert global_load(signature, STEEL, signature.half_wavelengths[-1]) == approx(signature.loads[-1], rel=0.01)


@pytest.mark.parametrize("length", [300, 600, 900, 1500])
def test_fixed_distortional_load_is_that_of_a_full_series(length):
    """With small lips the distortional mode is the lowest, so an unrestricted analysis finds it."""
    signature = signature_of(Channel(web=90, flange=70, lip=8, thickness=2), STEEL)
    full = cufsm_rs.strip(signature.strips, [length], 14, "C-C", neigs=1).curve[0]
    assert fixed_end_loads(signature, length)[1] == approx(full, rel=0.03)


def test_merged_walls_keep_the_area():
    channel = Channel(**MEASURED)
    for arrangement, doubled in (("flange-to-web", 41.2), ("back-to-back", 87.2)):
        walls = walls_of(channel, arrangement)
        assert approx(2 * channel.area) == section_of(walls).A
        assert [wall.width for wall in walls if wall.thickness == 1.6] == approx([doubled])


def test_a_missing_minimum_and_a_broken_limit_are_named():
    found = report(web=250, flange=40, lip=8, thickness=0.45, arrangement="single")
    assert any("no distortional minimum" in note for note in found.notes)
    assert "flat web / thickness" in found.broken_limits[0]
    assert not report().broken_limits


@pytest.mark.slow
def test_the_picture_shows_both_curves(tmp_path):
    from matplotlib.image import imread

    plot_signature(report(), tmp_path / "signature.png")
    pixels = np.round(255 * imread(tmp_path / "signature.png")[..., :3])
    for colour in ((31, 119, 180), (255, 127, 14)):
        assert (pixels == colour).all(axis=2).sum() > 500

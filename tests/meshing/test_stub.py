"""The stub's generator and results."""

import re

import numpy as np
import pytest
from scipy.spatial import KDTree

import shelljoint
from shelljoint.meshing.cold_formed import stub
from shelljoint.meshing.cold_formed.stub_imperfection import imperfect
from shelljoint.meshing.cold_formed.stub_section import touching_range
from shelljoint.meshing.links import hold
from shelljoint.model.fe import Force, Step
from shelljoint.model.options.solvable import MAX_ELEMENTS
from shelljoint.model.outcome import Curve
from shelljoint.pipeline.refining import with_damping
from shelljoint.postproc.criteria.common import equilibrium_error
from shelljoint.postproc.criteria.stub import curve_of, is_settled
from shelljoint.validation.suites import load_suites

DRAFT = {"mesh.quality": "draft", "output.keep": "numbers"}
SHORT = DRAFT | {"arrangement": "single", "length": 140}
IDEAL = {"channel.radius": 0, "materials.steel.Et": 0}  # what the finite strips and the squash load assume


def case(**changes):
    return shelljoint.load(
        "stub-2u", overrides=DRAFT | {k.replace("__", "."): v for k, v in changes.items()}
    ).resolved()


def facing_nodes(model, resolved):
    """Return the nodes of channel A's touching wall, and those of channel B opposite them."""
    (left, right), (x, y, _) = touching_range(resolved), model.nodes.T
    flat = np.flatnonzero((np.abs(np.abs(y) - resolved.channel.thickness / 2) < 1e-6) & (x > left) & (x < right))
    a, b = (np.intersect1d(flat, model.part_nodes(part)) for part in ("channel_a", "channel_b"))
    return a, b[KDTree(model.nodes[b]).query(model.nodes[a])[1]]


@pytest.mark.solver
@pytest.mark.parametrize(
    ("changes", "stress"),
    [
        ({"arrangement": "single", "length": 260, "channel.lip": 12}, 81.83),
        ({"arrangement": "single", "length": 400, "channel.lip": 0}, 47.77),
        ({"composite": True, "length": 260, "channel.lip": 12}, 90.30),
    ],
)
def test_pinned_local_buckling_matches_finite_strips(tmp_path, changes, stress):
    """Bastos (2019), Table 3.1."""
    nominal = {"channel.web": 89, "channel.flange": 41, "ends.type": "pinned", "load.analysis": "buckling"}
    result = shelljoint.run("stub-2u", tmp_path, overrides=nominal | IDEAL | changes | {"output.keep": "numbers"})
    assert result.quantities["buckling_stress_MPa"] == pytest.approx(stress, rel=0.05)


@pytest.mark.solver
def test_clamped_stub_buckles_as_in_the_thesis(tmp_path):
    """Bastos (2019), Table 3.11."""
    result = shelljoint.run("stub-2u", tmp_path, overrides={"load.analysis": "buckling", "output.keep": "numbers"})
    assert result.quantities["buckling_load_kN"] == pytest.approx(25.27, rel=0.07)


@pytest.mark.solver
def test_walls_cross_without_contact_and_do_not_with_it(solved):
    def overlap(enabled):
        resolved = case(arrangement="back-to-back", length=100, screws__count=0, contact__enabled=enabled)
        model = stub.build(resolved)
        a, b = facing_nodes(model, resolved)
        model.sets |= {"a": a, "b": b}
        model.restraints += hold(model.sets["ram"], 2)
        middle = a[np.linalg.norm(model.nodes[a] - [44, 0, 50], axis=1).argmin()]
        model.steps = [Step("nonlinear", forces=[Force(int(middle), 1, 60)])]
        moves = solved(model).history.displacements
        return (moves["a"][-1, :, 1] - moves["b"][-1, :, 1]).max()

    thickness = 0.8
    assert overlap(False) > thickness / 4
    assert overlap(True) < thickness / 20


@pytest.mark.slow
@pytest.mark.parametrize("arrangement", ["flange-to-web", "back-to-back"])
@pytest.mark.parametrize("source", ["shapes", "eigenmodes"])
@pytest.mark.parametrize("changes", [{}, {"channel__lip": 0}, {"channel__radius": 2, "channel__lean": 3}])
def test_imperfection_never_pushes_one_channel_through_the_other(arrangement, source, changes):
    resolved = case(arrangement=arrangement, imperfection__source=source, imperfection__local=1.5, **changes)
    perfect = stub.build(resolved)
    unruly_mode = np.random.default_rng(2019).normal(size=perfect.nodes.shape)
    moved = imperfect(perfect, resolved, [unruly_mode]).nodes
    a, b = facing_nodes(perfect, resolved)
    assert np.abs(moved - perfect.nodes).max() > 1
    assert moved[b, 1] - moved[a, 1] == pytest.approx(resolved.channel.thickness)


@pytest.mark.parametrize(
    ("rule", "local", "distortional"), [("schafer-pekoz-50", 0.34 * 0.8, 0.94 * 0.8), ("en1993-1-5", 88 / 200, 42 / 50)]
)
def test_named_rules_give_their_published_amplitudes(rule, local, distortional):
    found = case(imperfection__rule=rule).imperfection
    assert (found.local, found.distortional) == pytest.approx((local, distortional))


@pytest.mark.parametrize("quality", ["draft", "fine"])
def test_screws_grip_where_they_are_asked_to_whatever_the_mesh(quality):
    model = stub.build(case(mesh__quality=quality, screws__count=None, screws__positions=[33.3, 301]))
    for spring, z in zip(model.springs[::3], (33.3, 301), strict=True):
        nodes, _, weights = np.array([term for term in spring.terms if model.nodes[term[0], 1] > 0]).T
        assert weights @ model.nodes[nodes.astype(int)] == pytest.approx([21, 0.4, z], abs=1e-3)


@pytest.mark.solver
def test_stub_is_shortened_past_a_true_peak(stub_result):
    quantities, curve = stub_result.quantities, stub_result.curve
    area = 2 * 0.8 * (87.2 + 41.2 + 39.2 + 2 * 11.6)
    assert stub_result.status == "complete"
    assert quantities["buckling_load_kN"] < quantities["first_yield_load_kN"] < quantities["peak_load_kN"] < area * 0.37
    assert curve["load_kN"][-1] < 0.97 * quantities["peak_load_kN"]
    assert 0.85 < curve["load_kN"][1] / curve["displacement_mm"][1] / (198 * area / 140) < 1.01
    assert (np.diff(curve["displacement_mm"]) > 0).all()
    assert quantities["max_screw_shear_kN"] > 0 and stub_result.extremes["contact_pressure_MPa"] > 0
    assert any("unsafe side" in warning for warning in stub_result.warnings)


@pytest.mark.solver
def test_slender_stubs_peak_is_pinned(stub_result):
    """The number guards against change. The validation suites compare longer stubs with tests."""
    assert stub_result.quantities["peak_load_kN"] == pytest.approx(74.7, rel=0.01)


@pytest.mark.solver
def test_very_slender_wall_is_followed_through_its_snap(tmp_path):
    """A stocky wall's number of elements gives 22 % more than the Direct Strength Method."""
    slender = {"arrangement": "single", "length": 140, "channel.thickness": 0.45, "output.keep": "numbers"}
    result = shelljoint.run("stub-2u", tmp_path / "standard", overrides=slender)
    assert result.status == "complete" and any("mass and drag" in line for line in result.assumptions)
    assert result.quantities["peak_load_kN"] == pytest.approx(result.quantities["design_load_kN"], rel=0.1)
    fine = shelljoint.run("stub-2u", tmp_path / "fine", overrides=slender | {"mesh.quality": "fine"})
    assert result.quantities["peak_load_kN"] == pytest.approx(fine.quantities["peak_load_kN"], rel=0.03)


@pytest.mark.solver
def test_damping_leaves_a_stub_that_does_not_snap_as_it_is(solved):
    """With screws, contact and residual stress, which moves the ram before the damped step takes hold of it."""
    resolved = case(length=140, imperfection__residual_stress=0.3, load__displacement=0.45)
    model = stub.collapse_model(imperfect(stub.build(resolved), resolved, []), resolved)
    static = solved(model).history
    damped = with_damping(model, static)
    history = solved(damped).history
    still, slowed = curve_of(model, static), curve_of(damped, history)
    assert still.x[1] != 0 and slowed.x[2] - still.x[1] == pytest.approx(
        (history.times[1] - 1) * (0.45 - still.x[1]), 1e-3
    )
    assert slowed.y.max() == pytest.approx(still.y.max(), rel=0.005) and slowed.x[-1] == pytest.approx(0.45)
    assert (np.diff(slowed.y[1 : np.argmax(slowed.y)]) > 0).all() and equilibrium_error(damped, history) < 0.005


@pytest.mark.slow
@pytest.mark.parametrize(
    ("steel", "radius", "is_said"),
    [
        ({"fy": 550}, 1.2, True),
        ({"fy": 550, "fu": 680}, 1.2, False),
        ({"fy": 370}, 1.2, False),
        ({"fy": 550}, 0, False),
    ],
)
def test_hardening_of_bends_outside_its_rule_is_stated(steel, radius, is_said):
    model = stub.build(case(arrangement="single", materials__steel=steel, channel__radius=radius))
    assert any("only from fu/fy = 1.2" in line for line in model.assumptions) == is_said


@pytest.mark.slow
@pytest.mark.parametrize(("length", "is_limited"), [(140, False), (4000, True)])
def test_slender_walls_are_refined_as_far_as_the_limit_on_elements_allows(length, is_limited):
    model = stub.build(case(arrangement="single", length=length, channel__thickness=0.15, channel__radius=0))
    widths = np.concatenate([np.ptp(model.nodes[block.nodes, :2], axis=1).max(axis=1) for block in model.blocks])
    assert len(widths) <= MAX_ELEMENTS
    assert (widths.max() > 30 * 0.15) == is_limited
    assert any("peak_load_kN may be too high" in warning for warning in model.warnings) == is_limited


@pytest.mark.solver
def test_contact_that_is_too_soft_is_stiffened_until_the_peak_is_reached(tmp_path):
    usual, soft = (
        shelljoint.run("stub-2u", tmp_path / name, overrides=DRAFT | {"length": 140} | changes)
        for name, changes in (("usual", {}), ("soft", {"contact.stiffness": 0.5}))
    )
    assert soft.status == "complete" and any("10 times as stiff" in line for line in soft.assumptions)
    assert soft.quantities["peak_load_kN"] == pytest.approx(usual.quantities["peak_load_kN"], rel=0.01)


@pytest.mark.solver
def test_stocky_stub_reaches_its_squash_load(tmp_path):
    stocky = {"channel.thickness": 5, "channel.lip": 18, "imperfection.local": 0.02, "imperfection.distortional": 0.02}
    result = shelljoint.run("stub-2u", tmp_path, overrides=SHORT | IDEAL | stocky | {"load.displacement": 0.5})
    assert result.quantities["max_load_kN"] == pytest.approx(5 * (83 + 37 + 35 + 2 * 15.5) * 0.370, rel=0.03)


@pytest.mark.solver
def test_seating_steps_are_not_taken_for_a_peak_and_each_effect_lowers_it(tmp_path):
    def peak(name, changes):
        return shelljoint.run("stub-2u", tmp_path / name, overrides=SHORT | changes).quantities["peak_load_kN"]

    ideal = peak("ideal", {})
    assert 0.85 * ideal < peak("residual", {"imperfection.residual_stress": 0.39, "ends.twist": 0.2}) < ideal
    assert 0.7 * ideal < peak("tilt", {"ends.tilt": [0, 0.19]}) < ideal
    assert peak("modes", {"imperfection.source": "eigenmodes"}) == pytest.approx(ideal, rel=0.1)


def test_noise_before_loading_does_not_settle_the_run():
    assert not is_settled(case(), Curve({"x": np.zeros(3), "y": np.array([0, 0.01, -0.002])}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"screws__count": 60}, "screws.count: two screws are closer"),
        ({"screws__count": None, "screws__positions": [500]}, "screws.positions: .* passes an end"),
        ({"channel__lip": 44}, "channel.lip: the two lips meet"),
        ({"arrangement": "single", "composite": True}, "composite"),
    ],
)
def test_impossible_stub_is_refused_by_name(changes, message):
    with pytest.raises(shelljoint.InputError, match=message):
        case(**changes)


@pytest.mark.solver
def test_warning_quotes_the_validation_record(stub_result):
    suites = load_suites(["stub-independent", "stub-2u"])
    record = suites["stub-independent"].recorded
    published = suites["stub-independent"].checks[0].published
    ratios = [record[point]["peak_load_kN"] / test for point, test in published.items()]
    ratios.append(suites["stub-2u"].recorded["stub-3-screws"]["peak_load_kN"] / 55.09)
    (warning,) = (warning for warning in stub_result.warnings if "unsafe side" in warning)
    assert re.findall(r"\d\.\d\d", warning) == [f"{np.mean(ratios):.2f}", f"{max(ratios):.2f}"]
    assert f"{len(ratios)} tests" in warning

"""The tubular generator and its results."""

import math

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

import shelljoint
from shelljoint.meshing.hollow import rig_joint
from shelljoint.meshing.hollow.placing import axes_of
from shelljoint.meshing.quality import check_mesh, jacobian_ratios
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.shapes import face_gradients, gauss_points
from shelljoint.postproc.criteria.common import equilibrium_error
from shelljoint.postproc.criteria.rig_axial import curve_of, first_principal
from shelljoint.validation.yt_plots import model_strains

E = 210_000


def joint(d0=114.3, t0=6.0, braces=((73, 5, 90),), gap=None, **tables):
    data = {"kind": "tubular", "materials": {"steel": {"E": E, "fy": 355, "Et": 2100}}, "mesh": {"quality": "draft"}}
    data["chord"] = {"diameter": d0, "thickness": t0, "length": 18 * d0}
    for number, (d, t, angle) in enumerate(braces, 1):
        data[f"brace{number}"] = {"diameter": d, "thickness": t, "angle": angle, "length": 6 * d0}
    return shelljoint.load(data | tables | ({"gap": gap} if gap is not None else {})).resolved()


@st.composite
def practical_joints(draw):
    d0, slenderness = draw(st.floats(60, 600)), st.floats(10, 50)
    diameters = [d0 * draw(st.floats(0.2, 1)) for _ in range(draw(st.sampled_from([1, 2, 2, 2])))]
    braces = [(d, d / draw(slenderness), draw(st.floats(30, 90))) for d in diameters]
    least = max(sum(t for _, t, _ in braces), 1)
    gap = least + draw(st.floats(0, 1)) ** 3 * (2 * d0 - least) if len(braces) == 2 else None
    quality = draw(st.sampled_from(["draft", "standard", "fine"]))
    return joint(d0, d0 / draw(slenderness), braces, gap, mesh={"quality": quality})


def area(model, part):
    points, weights = gauss_points("quad8", 3)
    cells = np.vstack([block.nodes for block in model.blocks if block.part == part])
    tangents = np.einsum("pna,end->epad", face_gradients("quad8", points), model.nodes[cells])
    return (np.linalg.norm(np.cross(tangents[:, :, 0], tangents[:, :, 1]), axis=2) @ weights).sum()


@pytest.mark.slow
@seed(2007)
@settings(max_examples=60, deadline=None, database=None)
@given(practical_joints())
def test_any_practical_joint_meshes_on_its_true_surfaces(case):
    model, axes = rig_joint.build(case), axes_of(case.description)
    if model.is_solid:  # the pattern would have had a poor element
        check_mesh(model)
        assert all(len(model.sets[TubeSet.foot(name)]) >= 13 for name in case.braces)
        return
    assert min(jacobian_ratios(model.nodes, block).min() for block in model.blocks) > 0.1
    chord = np.vstack([block.nodes for block in model.blocks if block.part == "chord"])
    assert len(np.unique(chord[:, :4])) - len(np.unique(chord[:, 4:])) + len(chord) == 1  # Euler: it has no holes
    for name in case.braces:
        axis, foot = axes[name], np.intersect1d(model.part_nodes("chord"), model.part_nodes(name))
        assert len(foot) >= 15
        for surface in (axis, axes["chord"]):
            assert np.linalg.norm(surface.radial(model.nodes[foot]), axis=1) == pytest.approx(surface.radius, rel=2e-3)
        mean_length = axis.length - axis.foot_distance(np.linspace(0, np.pi, 500), case.chord.radius).mean()
        assert area(model, name) == pytest.approx(math.pi * axis.radius * mean_length, rel=5e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("t0", "braces", "gap", "quality"),
    [
        (30 / 7, [(56.25, 1.4423076923076923, 30), (12.5390625, 0.391845703125, 50)], 1.8341533954326923, "standard"),
        (6, [(52.5, 5.25, 30), (13.125, 0.3977272727272727, 48)], 5.6477272727272725, "draft"),
    ],
    ids=["smoothing folds a triangle", "an edge at the plane of symmetry is a third of a millimetre long"],
)
def test_tiny_brace_beside_a_wide_one_has_a_sound_mesh(t0, braces, gap, quality):
    model = rig_joint.build(joint(60, t0, braces, gap, mesh={"quality": quality}))
    check_mesh(model)
    assert model.is_solid


@pytest.mark.solver
@pytest.mark.parametrize("quality", ["draft", "standard"])
@pytest.mark.parametrize("slenderness", [10, 50])
@pytest.mark.parametrize(
    ("betas", "angles"), [((0.2, 0.2), (30, 30)), ((1, 1), (30, 90)), ((1, 0.2), (90, 30)), ((0.6, 1), (45, 30))]
)
def test_solver_accepts_the_corners_of_the_range(solved, betas, angles, slenderness, quality):
    braces = [(200 * beta, 200 * beta / (60 - slenderness), angle) for beta, angle in zip(betas, angles, strict=True)]
    case = joint(200, 200 / slenderness, braces, sum(t for _, t, _ in braces), mesh={"quality": quality})
    model = rig_joint.elastic_model(rig_joint.build(case), case)
    history = solved(model).history
    assert equilibrium_error(model, history) < 1e-4
    assert 0 < curve_of(case, model, history).y[-1] < E * case.brace1.area / 1000 / (case.brace1.length - 400)


@pytest.mark.solver
@pytest.mark.parametrize(
    ("support", "bending"),
    [("fixed", 1 / 192), ("pinned", 1 / 48), ({"type": "springs", "rotational": 2 * E * 3.00211e6 / 2057.4}, 5 / 384)],
)
def test_chord_deflects_as_a_beam(solved, support, bending):
    """Timoshenko's beam under a central load. The spring 2 EI / L halves the fixed-end moment."""
    case = joint(supports={"chord_left": support, "chord_right": support}, mesh={"quality": "standard"})
    model = rig_joint.elastic_model(rig_joint.build(case), case)
    L = case.chord.length
    history = solved(model).history
    # The quarter points are clear of the section's distortion under the brace.
    x = model.nodes[model.sets["underside"], 0]
    quarter = np.polyval(np.polyfit(*near_quarter(x, history.displacements["underside"][0, :, 1], L), 3), L / 4)
    fixity = (1 / 48 - bending) * 64
    theory = (11 / 768 - fixity * 3 / 256) * L**3 / (E * case.chord.inertia) + L / 8 / (E / 2.6 * case.chord.area / 2)
    assert -quarter == pytest.approx(1000 * curve_of(case, model, history).y[-1] * theory, rel=0.025)


def near_quarter(x, values, L):
    chosen = np.abs(x - L / 4).argsort()[:5]
    return x[chosen], values[chosen]


@pytest.mark.solver
def test_preload_stretches_the_chord_as_a_bar(solved):
    case = joint(braces=((25, 2.5, 90),), load={"chord_preload": -1e5}, supports={"brace1": "free"})
    model = rig_joint.elastic_model(rig_joint.build(case), case)
    history = solved(model).history
    assert history.total_force("chord_right")[0, 0] == pytest.approx(-0.5e5, rel=1e-3)
    stretch = history.displacements["chord_left_control"][0, 0, 0]
    assert stretch == pytest.approx(-1e5 * case.chord.length / (E * case.chord.area), rel=0.01)


@pytest.mark.solver
def test_end_plates_are_between_pinned_and_fixed_and_stiffen_with_thickness(solved):
    def stiffness(support):
        case = joint(supports={"chord_left": support, "chord_right": support})
        model = rig_joint.elastic_model(rig_joint.build(case), case)
        history = solved(model).history
        assert equilibrium_error(model, history) < 1e-4
        return curve_of(case, model, history).y[-1]

    thin, thick = ({"type": "plate", "width": 200, "thickness": t} for t in (8, 25))
    found = [stiffness(s) for s in ("pinned", thin, thick, thick | {"bearing": True}, "fixed")]
    assert found == sorted(found)


@pytest.mark.solver
def test_half_model_equals_full_model(yt_result, tmp_path):
    full = shelljoint.run(
        yt_result.folder / "case.toml", tmp_path, overrides={"symmetry": "full", "output.keep": "numbers"}
    )
    for name in (
        "initial_stiffness_kN_per_mm",
        "yield_load_kN",
        "indentation_1pct_load_kN",
        "indentation_3pct_load_kN",
    ):
        assert yt_result.quantities[name] == pytest.approx(full.quantities[name], rel=0.01), name
    assert yt_result.curve["bulge_mm"][4] == pytest.approx(full.curve["bulge_mm"][4], rel=0.03)


@pytest.mark.solver
def test_run_without_a_displacement_stops_once_the_criteria_are_settled(yt_result):
    indentation, quantities = np.array(yt_result.curve["indentation_mm"]) / 114.3, yt_result.quantities
    assert yt_result.status == "complete"
    assert indentation[-2] < 0.045 <= indentation[-1]
    assert quantities["peak_load_kN"] is None
    assert any(warning.startswith("peak_load_kN is null") for warning in yt_result.warnings)
    assert yt_result.findings["governing_criterion"] == "3 % indentation"
    order = ["first_yield", "yield", "indentation_1pct", "indentation_3pct", "max"]
    assert [quantities[f"{name}_load_kN"] for name in order] == sorted(quantities[f"{n}_load_kN"] for n in order)
    assert quantities["yield_load_kN"] == pytest.approx(157.27, rel=0.10)  # test III of Vieira (2007), on a draft mesh


@pytest.mark.solver
def test_fillet_welds_strengthen_the_joint(yt_result, tmp_path):
    welds = {"brace1.weld": 7, "brace2.weld": 7, "output.keep": "numbers"}
    welded = shelljoint.run(yt_result.folder / "case.toml", tmp_path, overrides=welds)
    assert 1.03 < welded.quantities["resistance_kN"] / yt_result.quantities["resistance_kN"] < 1.25


@pytest.mark.solver
def test_strain_gauges_read_the_members_forces(yt_result):
    """At 100 kN, with the brace 2 force of 1.22 times the load that Vieira (2007) measured."""
    loads, strains = yt_result.curve["load_kN"][:4], model_strains(yt_result.folder)
    brace1, brace2 = (np.interp(100, loads, strains[name][:4]) for name in ("brace1", "brace2"))
    microstrain = 1e11 / (189114.6 * 1099.7)
    assert (brace1, brace2) == pytest.approx((-microstrain, 1.22 * microstrain), rel=0.05)  # in long draft elements


@pytest.mark.solver
def test_compressive_preload_lowers_a_thin_chords_peak(tmp_path):
    def peak(name, preload):
        case = joint(t0=2.5, braces=((60, 5, 90),), load={"chord_preload": preload}, output={"keep": "numbers"})
        result = shelljoint.run(case, tmp_path / name, overrides={"chord.length": 700})
        assert result.status == "complete"
        assert result.curve["load_kN"][0] == result.curve["displacement_mm"][0] == 0
        return result.quantities["resistance_kN"]

    free, preloaded = peak("slight", -1), peak("half", -150e3)
    # The mean of tests lies above CIDECT's characteristic strength, which has no safety factor here.
    cidect = 355 * 2.5**2 * (2.8 + 14.2 * (60 / 114.3) ** 2) * (114.3 / 5) ** 0.2 / 1000
    assert cidect < free < 1.5 * cidect
    assert 0.6 * free < preloaded < 0.95 * free


def test_first_principal_stress_of_the_thesis_rosette():
    assert first_principal(np.array([[169.7, 195.1, 0, 49.0, 0, 0]])) == pytest.approx(233, abs=0.5)


@pytest.mark.solver
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gap": -5}, "gap: .*overlap"),
        ({"brace1.diameter": 120}, "brace1.diameter: .*wider than the chord"),
        ({"chord.length": 300}, "chord.length"),
        ({"supports.brace2": {"type": "plate"}}, "supports.brace2.width"),
        ({"mesh.refinement": 50}, "limit of 30,000 elements"),
    ],
)
def test_impossible_joint_is_refused_by_name(changes, message, tmp_path):
    with pytest.raises(shelljoint.InputError, match=message):
        shelljoint.run("yt-joint", tmp_path / "out", overrides=changes)
    assert not (tmp_path / "out").exists()


def test_folded_element_is_caught_before_solving():
    model = rig_joint.build(joint())
    first, _, third = model.blocks[0].nodes[0, :3]
    model.nodes[first] += 1.5 * (model.nodes[third] - model.nodes[first])
    with pytest.raises(shelljoint.AnalysisError, match="folded element in the chord"):
        check_mesh(model)


@pytest.mark.slow
def test_thin_circular_chord_gets_the_mesh_of_a_refined_stocky_one():
    def elements(slenderness, refinement):
        changes = {"chord.thickness": 168.3 / slenderness, "mesh.refinement": refinement}
        case = shelljoint.load("rig-t-circular", overrides=changes).resolved()
        return rig_joint.build(case).element_count

    assert elements(80, 1) == pytest.approx(elements(50, 1.6), rel=0.15)
    assert elements(80, 1) > 2 * elements(50, 1)

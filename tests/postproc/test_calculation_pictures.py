"""The joint coloured by utilisation, and the fields with stresses that the steel can carry."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from pytest import approx

import shelljoint
from shelljoint.model.checks import CheckReport, Mode
from shelljoint.model.fe import Block, FEModel, Steel
from shelljoint.model.fe.raw import Fields, Frame
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.postproc.report.calculation import Calculation, Method
from shelljoint.postproc.report.calculation.illustrations import draw_utilisations, position_at, with_pictures
from shelljoint.postproc.report.calculation.rated_parts import rated_parts
from shelljoint.postproc.report.part_colours import UTILISATION_BANDS
from shelljoint.postproc.report.stresses import with_carried_stress
from shelljoint.solvers.runner import read_solve


def model_of(name, **overrides):
    case = shelljoint.load(name, quality="draft", overrides=overrides).resolved()
    return resolve(f"{KINDS[case.kind].analysis}:preview")(case)


def used(utilisation, link, part):
    return Mode("a check", "a clause", 1.0, "", utilisation, part=part, link=link)


@pytest.fixture(scope="module")
def shells():
    return model_of("k-gap-circular")


@pytest.mark.slow
def test_each_part_has_the_colour_of_its_highest_utilisation(shells, tmp_path):
    modes = [used(1.0, "member", "chord"), used(0.3, "member", "chord"), used(1.0001, "member", "brace1")]
    parts = rated_parts(shells, modes)
    assert [part.name for part in parts] == ["Member: brace1 1.001", "Member: chord 1.000", "no utilisation"]
    assert [part.colour for part in parts[:2]] == [UTILISATION_BANDS[np.inf], UTILISATION_BANDS[1.0]]

    def red_pixels(modes):
        draw_utilisations(tmp_path / "parts.png", shells, modes)
        red, green, _ = np.moveaxis(np.asarray(Image.open(tmp_path / "parts.png"), dtype=float), 2, 0)
        return (red > 4 * green).sum()

    assert red_pixels(modes) > red_pixels([*modes[:2], used(0.5, "member", "brace1")]) + 10_000


def test_a_failure_that_the_mesh_has_no_part_for_stays_in_the_legend(shells):
    assert rated_parts(shells, [used(2, "bolt", "row 1")])[0].name == "Bolts: row 1 2.000 (not drawn)"


def test_a_weld_between_shells_is_the_row_of_elements_at_the_foot(shells):
    brace, weld, _ = rated_parts(shells, [used(0.5, "weld", "brace1"), used(0.9, "member", "brace1")])
    foot = shells.sets["foot"]
    assert np.isin(foot, weld.faces).all() and not np.isin(foot, brace.faces).any()


@pytest.mark.slow
def test_a_general_joints_weld_is_its_fillets():
    model = model_of("node-kt")
    name = model.weld_lines[0].part
    weld, _ = rated_parts(model, [used(0.5, "weld", name)])
    assert len(weld.faces) and np.isin(weld.faces, model.part_nodes(f"{name}.weld")).all()


@pytest.mark.slow
def test_each_row_of_bolts_has_its_own_colour():
    model = model_of("i-section-end-plate")
    first, second, _ = rated_parts(model, [used(0.9, "bolt", "row 1"), used(0.5, "bolt", "row 2")])
    for row, part in enumerate((first, second), 1):
        assert np.isin(part.faces, model.sets[f"rod {row}"]).any()
    assert len(first.faces) == len(second.faces)


@pytest.mark.parametrize(("load", "position"), [(0.2, -0.5), (0.4, 0), (1.0, 1.5), (1.15, 1.875), (1.3, 2)])
def test_the_position_of_a_load_is_where_it_is_first_reached(load, position):
    assert position_at([0.4, 0.8, 1.2, 1.1], load) == approx(position)


def test_a_stress_is_limited_by_its_own_steel_at_its_own_strain():
    mild, strong = Steel(2e5, 0.3, ((355, 0), (455, 0.1))), Steel(2e5, 0.3, ((900, 0),))
    cells = np.arange(60).reshape(3, 1, 20)
    steels = [("plate", mild), ("plate", Steel(2e5, 0.3)), ("bolts", strong)]
    blocks = [Block(part, "hex20", own, steel) for own, (part, steel) in zip(cells, steels, strict=True)]
    model, fields = FEModel(np.zeros((60, 3)), blocks), Fields(np.zeros((60, 3)), cells[:, 0], np.arange(3), [])
    stress, strain = np.tile([-1860.0, 0, 0, 0, 0, 0], (60, 1)), np.zeros(60)
    stress[0, 0], strain[1:3] = 100, (0.05, -0.01)
    frame = Frame(1, np.zeros((60, 3)), stress, strain)

    shown = with_carried_stress(model, fields, frame).stress[:, 0]
    assert shown[[0, 1, 2, 20, 40]] == approx([100, -405, -355, -355, -900])
    assert frame.stress[1, 0] == -1860
    assert with_carried_stress(model, fields, replace(frame, plastic_strain=None)).stress is stress


@pytest.mark.solver
def test_a_solved_joint_shows_no_stress_above_its_steels_curve(yt_result, tmp_path):
    solved = read_solve(yt_result.folder / "solver" / "model.inp")
    strongest = max(stress for block in solved.model.blocks for stress, _ in block.steel.plastic)
    assert yt_result.extremes["von_mises_MPa"] <= strongest * (1 + 1e-9)
    assert yt_result.extremes["von_mises_MPa"] < solved.raw.fields.frames[-1].von_mises.max()

    report = CheckReport("", (used(0.5, "member", "chord"),), "a check", {})
    shown = with_pictures(Calculation(report, "passes", "", Method("")), tmp_path, "tubular", solved, 1.5)
    paths = [shown.utilisation_picture, *(figure.path for figure in shown.figures)]
    assert sorted(paths) == sorted(tmp_path.iterdir()) and len(paths) == 3

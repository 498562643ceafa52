"""`shelljoint fit` on users' tables: what it leaves out, what it writes and what it draws."""

import csv
import json

import numpy as np
import pytest

from shelljoint import InputError, fit
from shelljoint.cli import main
from shelljoint.model.governing import member_governs
from shelljoint.model.sections.tube_properties import HollowSection
from shelljoint.postproc.criteria.bolted_joint import BEAM_YIELDS
from shelljoint.postproc.criteria.tube_members import tube_state
from shelljoint.postproc.report import fit_plots

RESULTS = """point,t (mm),status,resistance_kN,governing_criterion
=A,4,complete,80,peak
B,5,complete,125,3 % indentation
C,6,complete,180,peak
D,7,complete,245,peak
E,8,complete,320,peak
F,9,partial,300,peak
G,10,complete,350,brace1 squashes
H,11,failed,,
I,12,complete,,none reached
"""
FORMULA = "resistance_kN = a * t**b"


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ours.csv").write_text(RESULTS)
    return tmp_path / "ours.csv"


def command(capsys, *words):
    with pytest.raises(SystemExit) as end:
        main(["fit", *map(str, words)])
    return end.value.code, *capsys.readouterr()


def test_doubtful_points_are_left_out_and_counted(table, capsys):
    status, printed, _ = command(capsys, table, FORMULA, "--json", "--no-plots")
    found, folder = json.loads(printed), table.parent / "results" / "ours-fit"
    assert status == 0 and found == json.loads((folder / "fit.json").read_text())
    assert found["coefficients"] == pytest.approx({"a": 5, "b": 2})
    assert [found[name] for name in ("count", "mean", "cov", "gamma_M")] == pytest.approx([5, 1, 0, 1], abs=1e-9)
    assert found["left_out"] == {"no result": 1, "partial": 1, "member governs": 1, "no value": 1}
    rows = {row["point"]: row for row in csv.DictReader((folder / "points.csv").read_text().splitlines())}
    assert (rows["'=A"]["use"], rows["G"]["reason"]) == ("fit", "member governs")
    assert float(rows["G"]["ratio"]) == pytest.approx(0.7)
    _, printed, _ = command(capsys, table, FORMULA, "--include", "member", "--where", "t > 4", "--no-plots")
    assert "Left out: 4 of 9 points (no result: 1, partial: 1, no value: 1, not selected: 1)" in printed


def test_doubtful_points_are_marked_in_every_plot(table, monkeypatch):
    drawn = []
    monkeypatch.setattr(fit_plots, "plot_files", lambda axes, legend, dpi: drawn.append((axes, legend)) or {})
    fit(table, FORMULA, hold_out="t == 6", out="fit")
    labels = [axes.get_xlabel() for axes, _ in drawn]
    assert labels == ["Observed resistance (kN)", "Predicted resistance (kN)", "t (mm)"]
    places = {
        "further points": [[180, 180], [180, 1], [6, 1]],
        "left out: the run stopped early": [[300, 405], [405, 300 / 405], [9, 300 / 405]],
        "left out: a member governs": [[350, 500], [500, 0.7], [10, 0.7]],
    }
    for words, expected in places.items():
        marked = [line.get_xydata() for _, legend in drawn for line, label in legend if label == words]
        assert np.vstack(marked) == pytest.approx(np.array(expected))


@pytest.mark.slow
def test_plots_replace_an_earlier_fits_and_nothing_else(table):
    folder = table.parent / "fit"
    fit(table, "resistance_kN = 400", out=folder, against=["t"])
    assert b"/Type3" not in (folder / "predicted.pdf").read_bytes() and (folder / "residuals-t.png").is_file()
    (folder / "mine.png").write_text("mine")
    fit(table, FORMULA, out=folder, plots=False)
    assert {path.name for path in folder.glob("[!.]*")} == {"fit.json", "points.csv", "mine.png"}
    (table.parent / "points.csv").write_text("mine")
    with pytest.raises(InputError, match="will not overwrite"):
        fit(table, FORMULA, out=table.parent, plots=False)


def test_laboratorys_table_stands_beside_ours_in_its_own_units(table):
    laboratory = table.with_name("lab.csv")
    laboratory.write_text("Tests of May\nSpecimen;t (cm);resistance (kN)\nS1;0,4;88\nS2;0,6;198\nS3;0,7;n/a\n")
    found = fit([table, laboratory], "resistance_kN = 5 * t**2")
    assert {label: (own.count, round(own.mean, 9)) for label, own in found.sources.items()} == {
        "ours": (5, 1),
        "lab": (2, 1.1),
    }
    assert "t was converted from cm to mm." in found.warnings


def test_text_among_numbers_is_refused_with_its_line(table, capsys):
    table.write_text(RESULTS.replace("245", ">245"))
    status, _, error = command(capsys, table, FORMULA)
    assert status == 2 and 'line 5, column resistance_kN: ">245" is not a number' in error


def test_every_failure_of_a_member_is_known_as_one():
    tube = HollowSection(100, 100, 5, circular=True)
    states = [tube_state("d1", tube, 355, *forces) for forces in (*np.eye(5), -np.eye(5)[0])]
    labels = {state.failure for state in states} | {BEAM_YIELDS}
    assert len(labels) == 6 and all(member_governs({"governing_criterion": label}) for label in labels)
    for label in ("peak", "3 % indentation", "bolt capacity", "buckling", "none reached"):
        assert not member_governs({"governing_criterion": label, "governing_part": "end plate in bending"})

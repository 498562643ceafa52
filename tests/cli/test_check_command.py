"""`shelljoint check`, and what the other verbs say about cases that can only be checked."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest
from examples import WITHOUT_FORMULAS
from hypothesis import given, settings
from hypothesis import strategies as st

from shelljoint import InputError, check, load
from shelljoint.casefiles.bundled import bundled_cases
from shelljoint.casefiles.keys import all_keys
from shelljoint.model.kinds import KINDS
from shelljoint.pipeline.checking import report_as_dict

WITH_FORMULAS = [name for name in bundled_cases() if name not in WITHOUT_FORMULAS and not name.startswith("truss")]
CONNECTIONS = [name for name in WITH_FORMULAS if load(name).kind in ("gusset", "flange", "column-base")]


@pytest.fixture
def unsolvable_flange(monkeypatch):
    """Every kind has a model, but one that is added need not."""
    monkeypatch.setitem(KINDS, "flange", replace(KINDS["flange"], analysis=None))


def test_check_says_that_no_rule_covers_a_ridge(command):
    status, _, error = command("check", "node-ridge")
    assert status == 2 and "no rule of the codes covers this joint" in " ".join(error.split())


@pytest.mark.slow
@pytest.mark.parametrize("name", WITH_FORMULAS)
def test_every_bundled_case_prints_what_its_json_holds(command, name):
    status, text, _ = command("check", name)
    report = json.loads(command("check", name, "--json")[1])
    assert status == 0 and (report["format"], report["name"]) == (1, name)
    words = " ".join(text.split())
    for mode in report["modes"]:
        assert mode["source"] in words and all(f"{key}=" in words for key in mode["values"])
        assert mode["confirmed"] or f"{mode['name']} (unconfirmed)" in words.replace(" (governs)", "")
    assert all(line in words for line in report["notes"] + report["broken_limits"])
    assert f"Governing: {report['governing']}" in text
    if name in CONNECTIONS and name != "flange-moment":  # a tested specimen, which no code would allow
        assert report["passed"] is True and report["broken_limits"] == []


def test_every_kind_has_a_bundled_case():
    assert {load(name).kind for name in bundled_cases()} == set(KINDS)


def test_the_smallest_excess_fails_and_shows(command):
    status, text, _ = command("check", "flange-circular", "--set", "bolts.count=9")
    assert status == 1 and "utilisation 1.001" in text and "FAILS" in text
    status, text, _ = command("check", "flange-circular", "--set", "bolts.count=9", "--json")
    assert status == 1 and json.loads(text)["passed"] is False


def test_no_resistance_left_fails(command):
    crushed = ("check", "t-joint", "--set", "chord.moment_left=30e6")
    assert "utilisation infinite" in command(*crushed)[1]
    status, text, _ = command(*crushed, "--json")
    assert status == 1 and json.loads(text)["modes"][0]["utilisation"] is None


@pytest.mark.parametrize(
    ("case", "verdict", "passed", "statuses", "last_line"),
    [
        ("t-joint", "passes", True, (0, 0), "No utilisation exceeds 1."),
        ("t-joint --set brace1.force=-60e3", "fails", False, (1, 1), "FAILS"),
        ("k-gap-circular --set gap=5", "outside-validity", None, (0, 1), "NOT VERIFIED"),
        ("t-joint --set brace1.force=-50", "questioned", None, (0, 1), "NOT VERIFIED"),
        ("yt-joint --set gap=70", "outside-validity", None, (0, 1), "The case gives no design load"),
        ("yt-joint", "no-load", None, (0, 0), "The case gives no design load"),
    ],
)
def test_verdicts(command, case, verdict, passed, statuses, last_line):
    status, text, _ = command("check", *case.split())
    strict_status, printed, _ = command("check", *case.split(), "--strict", "--json")
    report = json.loads(printed)
    assert (report["verdict"], report["passed"], (status, strict_status)) == (verdict, passed, statuses)
    assert text.splitlines()[-1].startswith(last_line) and "\nNot checked: " in text


def test_a_sweep_names_the_points_that_fail(command, tmp_path):
    (tmp_path / "loads.csv").write_text("point,brace1.force\nULS1,-54e3\nULS2,-79e3\nWind,20e3\nSlip,-50\n")
    sweep = "sweep", "t-joint", "--points", "loads.csv", "--check-only", "--no-plots", "--out", "out"
    status, text, _ = command(*sweep)
    assert status == 0 and "2 of 4 fail: ULS1; ULS2" in text and "1 of 4 have questioned input: Slip" in text
    assert "2 of 4 fail: ULS1; ULS2" in (tmp_path / "out/report.html").read_text()
    assert "design_verdict" in (tmp_path / "out/results.csv").read_text()
    assert command(*sweep, "--strict")[0] == 1


def test_a_span_in_metres_is_not_solved(command, tmp_path):
    status, _, error = command("run", "end-plate", "--set", "load.analysis=stiffness", "--set", "frame.span=6")
    assert status == 2 and "if you meant metres, write 6000" in error and not list(tmp_path.iterdir())


def test_bad_input_exits_with_2(command):
    status, text, error = command("check", "gusset-top", "--set", "weld.legs=5", "--json")
    assert (status, text) == (2, "") and 'did you mean "leg"' in error


def test_plot(command, tmp_path):
    status, text, _ = command("check", "stub-2u", "--plot", "new/curve.png", "--json")
    assert status == 0 and json.loads(text)["curves"]["signature"]
    assert (tmp_path / "new/curve.png").read_bytes().startswith(b"\x89PNG")
    for case, file in (("stub-2u", "case.toml"), ("t-joint", "curve.png")):
        status, _, error = command("check", case, "--plot", file)
        assert status == 2 and "--plot" in error and not (tmp_path / file).exists()


@pytest.mark.slow
def test_plot_replaces_its_own_file_only(command, tmp_path):
    plot, file = ("check", "stub-2u", "--set", "arrangement=single", "--plot", "curve.pdf"), tmp_path / "curve.pdf"
    assert command(*plot)[0] == command(*plot)[0] == 0
    file.write_bytes(b"%PDF-1.4 a thesis")
    status, _, error = command(*plot)
    assert status == 2 and "is there already" in error and file.read_bytes() == b"%PDF-1.4 a thesis"


def test_a_convergence_study_keeps_a_users_table(command, tmp_path):
    (tmp_path / "convergence.csv").write_text("mine")
    status, _, error = command("run", "stub-2u", "--converge", "--out", ".")
    assert status == 2 and "convergence.csv" in error
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("verb", ["run", "deck"])
def test_a_check_only_case_is_not_solved(command, tmp_path, verb, unsolvable_flange):
    status, _, error = command(verb, "flange-circular")
    assert status == 2 and "closed-form checks only" in error and "shelljoint check" in error
    assert not list(tmp_path.iterdir())


def test_cases_sets_the_check_only_ones_apart(command, unsolvable_flange):
    group = next(block for block in command("cases")[1].split("\n\n") if "only be checked" in block)
    assert [line.split()[0] for line in group.splitlines()[1:]] == [n for n in CONNECTIONS if n.startswith("flange")]


@pytest.mark.parametrize(("name", "needs_a_root"), [("yt-joint", True), ("base-fixed", False), ("t-stub", False)])
def test_a_check_imports_nothing_slow_but_for_a_root(name, needs_a_root):
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "shelljoint", "check", name], capture_output=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert done.returncode == 0 and "pydantic" in imported
    assert not imported & {"gmsh", "matplotlib", "vtk"}
    assert ("scipy" in imported) == needs_a_root


@pytest.mark.slow
@settings(max_examples=400, deadline=None, derandomize=True)
@given(name=st.sampled_from([*CONNECTIONS, "yt-joint"]), data=st.data())
def test_any_numbers_give_a_refusal_or_a_sound_report(name, data):
    base = load(name)
    numbers = {".".join(path): value for path in all_keys(type(base)) if (value := number_at(base, path)) is not None}
    factors = st.sampled_from([0, -1, 1e-3, 1e3]) | st.floats(0.1, 6)
    scaled = data.draw(st.dictionaries(st.sampled_from(sorted(numbers)), factors, min_size=1, max_size=4))
    try:
        report = check(base, overrides={key: numbers[key] * factor for key, factor in scaled.items()})
    except InputError:
        return
    json.dumps(report_as_dict(report), allow_nan=False)
    assert all(mode.resistance >= 0 and (mode.action or 0) >= 0 for mode in report.modes)


def number_at(table, path):
    for key in path:
        table = getattr(table, key, None)
    return table if type(table) in (int, float) else None


def test_report_is_written_even_for_a_failure_and_replaces_its_own_file_only(command, tmp_path):
    arguments, file = ("check", "t-joint", "--set", "brace1.force=-900e3", "--report"), tmp_path / "new" / "calc.html"
    assert command(*arguments, "new/calc.html")[0] == 1 and "FAILS" in file.read_text(encoding="utf-8")
    status, text, _ = command(*arguments, "new/calc.html", "--json")
    assert status == 1 and json.loads(text)["verdict"] == "fails"
    file.write_bytes(signed := file.read_bytes().replace(b"Signature", b"Signed"))
    status, _, error = command(*arguments, "new/calc.html")
    assert status == 2 and "is there already" in " ".join(error.split()) and file.read_bytes() == signed
    status, _, error = command(*arguments, "calc.pdf")
    assert status == 2 and "--report" in error and not (tmp_path / "calc.pdf").exists()

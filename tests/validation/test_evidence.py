"""The summary of the evidence: what it counts, and that the manual and the README show the recorded values."""

from pathlib import Path

import pytest
from pydantic import ValidationError

from shelljoint.casefiles.bundled import FOLDER
from shelljoint.casefiles.toml_text import read_toml
from shelljoint.sweeps.tables.rows import Row
from shelljoint.validation.page import Page, SolvedSuite
from shelljoint.validation.record import recorded_page
from shelljoint.validation.suites import SUITES, Check, Solving, Suite

ROOT = Path(__file__).parents[2]
LOADS = {"a": 90, "b": 100, "c": 140, "twin": 140, "lost": None}
ROWS = {name: Row(name, {}, "complete", quantities={"P": load}, seconds=30) for name, load in LOADS.items()}


def suite(*checks):
    common = {"title": "", "basis": "prediction", "evidence": "test", "quantity": "P"}
    points = {name: {} for name in LOADS}
    return Suite(title="Bars", about="", points=points, checks=[common | check for check in checks])


def summary(*checks):
    [family] = Page({"bars": SolvedSuite(suite(*checks), ROWS, Solving())}).families.values()
    return family.lines()


def test_comparison_with_no_tolerance_still_shows_how_unsafe_it_is():
    """0.9, 1.0 and 1.4 have a mean of 1.1 and a standard deviation of √0.07, which is 24 % of it."""
    check = {"published": dict.fromkeys("abc", 100), "has_mean": True}
    assert summary(check) == [["Physical tests", "Strength", "3", "1.10", "24 %", "**1.40** `c`"]]
    assert "reported, 40 % above the test" in Page({"bars": SolvedSuite(suite(check), ROWS, Solving())}).text()


def test_calibrations_and_other_references_are_kept_apart_from_tests():
    assert summary(
        {"against": {"c": "b"}, "evidence": "solids"},
        {"published": {"b": 100}, "basis": "calibration"},
        {"published": {"a": 100}},
        {"published": {"a": 50}, "evidence": "none"},
    ) == [
        ["Physical tests", "Strength", "1", "0.90", "", "None"],
        ["*Physical tests, calibrated*", "Strength", "1", "1.00", "", "None"],
        ["Our own solids, same solver", "Strength", "1", "1.40", "", "1.40 `c`"],
    ]


def test_specimen_counts_once_and_a_lost_one_is_not_hidden():
    [line] = summary({"published": dict.fromkeys(LOADS, 100), "uncounted": ["a"]})
    assert line[2:4] == ["2, and **1 with no value**", "1.20"]


def test_family_without_tests_says_so_and_a_code_gives_both_extremes():
    tests, code = summary({"published": {"a": 100, "c": 100}, "evidence": "code"})
    assert tests[:3] == ["Physical tests", "", "**0**"] and code[-1] == "0.90 `a` to 1.40 `c`"


@pytest.mark.parametrize(
    ("basis", "evidence"), [("sensitivity", "test"), ("convergence", "model"), ("prediction", "mesh")]
)
def test_check_cannot_be_counted_as_what_it_is_not(basis, evidence):
    with pytest.raises(ValidationError, match="is no evidence of the kind"):
        Check(title="", quantity="P", basis=basis, evidence=evidence)


@pytest.mark.parametrize("name", SUITES)
def test_no_outside_reference_is_left_out_by_oversight(name):
    checks = read_toml(FOLDER / "validation" / f"{name}.toml")["checks"]
    outside = [check for check in checks if check["basis"] not in ("convergence", "sensitivity")]
    assert [check["title"] for check in outside if "evidence" not in check] == []


def test_no_comparison_is_both_a_pass_and_a_miss():
    comparisons = [found for solved in recorded_page().suites.values() for found in solved.comparisons if found.ratio]
    passes, misses = (
        {(f"{found.ours:.3g}", found.reference) for found in comparisons if found.verdict == verdict}
        for verdict in ("pass", "MISS")
    )
    assert passes and misses and not passes & misses


def test_manual_and_readme_show_the_recorded_values():
    page = recorded_page()
    assert (ROOT / "docs/validation.md").read_text("utf-8") == page.text(), "run: make pages"
    assert page.summary() in (ROOT / "README.md").read_text("utf-8"), "run: make pages"


def test_the_readmes_table_has_the_predictions_of_tests_and_nothing_else():
    def headlines(*checks):
        return Page({"bars": SolvedSuite(suite(*checks), ROWS, Solving())}).summary().splitlines()[-1].split(" | ")[1:]

    calibrated = {"published": {"b": 100}, "basis": "calibration"}
    solids = {"against": {"c": "b"}, "evidence": "solids"}
    assert headlines({"published": dict.fromkeys("abc", 100)}, calibrated, solids) == ["1.10/1.40 (3)", "Untested |"]
    assert headlines(calibrated, solids) == ["Calibrated", "Untested |"]
    assert headlines(solids) == ["Untested", "Untested |"]

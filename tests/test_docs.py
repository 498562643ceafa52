"""The manual: its examples run, its links lead somewhere, and it names every key."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
import typing
from pathlib import Path

import pytest
from typer.main import get_command

import shelljoint
from shelljoint.casefiles.bundled import bundled_cases
from shelljoint.casefiles.descriptions import descriptions
from shelljoint.cli import app
from shelljoint.datafiles.columns import DataFile
from shelljoint.model.file_origin import FileOrigin
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.options.fatigue import CurveName, Extrapolation
from shelljoint.model.params import NamedNumbers, Params
from shelljoint.pipeline import solvable

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    return [
        pytest.param(code, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, code in enumerate(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))
        if language != "toml" or code.startswith("kind =")
    ]


@pytest.mark.slow
@pytest.mark.parametrize("code", blocks("toml"))
def test_example_case_is_checked_and_meshed(code):
    case = shelljoint.load(tomllib.loads(code))
    has_no_formulas = case.kind == "joint" and bool(case.bolts)
    assert has_no_formulas or shelljoint.check(case).modes
    if KINDS[case.kind].analysis:
        resolved, analysis = solvable(case)
        assert analysis.preview(resolved).element_count > 50  # a quarter of a T-stub has about 70


@pytest.mark.solver
@pytest.mark.parametrize("code", blocks("python"))
def test_example_script_runs_and_its_assertions_hold(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_commands_exist(page):
    text, verbs = page.read_text(), get_command(app).commands
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!https?:)([^)]+)\)", text)):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    for line in re.findall(r"^ *shelljoint ([a-z]+ .*[^\\])$", text, re.M):
        verb, *words = shlex.split(line, comments=True)
        if verb in verbs:
            options = {name for parameter in verbs[verb].params for name in parameter.opts}
            assert {word.partition("=")[0] for word in words if word.startswith("--")} <= options


@pytest.mark.slow
def test_one_broken_link_fails_the_site_and_nothing_else_does(tmp_path):
    shutil.copy(ROOT / "mkdocs.yml", tmp_path)
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    with (tmp_path / "docs" / "index.md").open("a") as page:
        page.write("\n[Lost](stub.md#no-such-heading)\n")
    done = subprocess.run([sys.executable, "-m", "mkdocs", "build"], cwd=tmp_path, capture_output=True, text=True)
    assert (
        done.returncode and "no-such-heading" in done.stderr and "Aborted with 1 warning" in done.stderr + done.stdout
    )


def test_api_reference_is_that_of_the_docstrings():
    written = runpy.run_path(str(ROOT / "scripts" / "api_page.py"))["api_page"]()
    assert "- `overrides`: new values by dotted key" in written
    assert set(re.findall(r"^### (.*)", written, re.M)) == set(shelljoint.__all__)


def test_python_page_names_the_commands_that_are_not_functions():
    sentence = re.search(r"[^.]* are commands only", (ROOT / "docs" / "python.md").read_text())[0]
    assert set(re.findall(r"`(\w+)`", sentence)) == set(get_command(app).commands) - set(shelljoint.__all__)


def test_every_work_cited_in_the_manual_is_in_the_bibliography():
    def cited(page):
        return set(re.findall(r"([A-Z]\w+)(?: and others)? \(((?:19|20)\d\d)\)", " ".join(page.read_text().split())))

    assert set().union(*map(cited, PAGES)) == cited(ROOT / "docs" / "bibliography.md")


def test_the_generated_pages_are_those_of_the_code(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    pages = runpy.run_path(str(ROOT / "scripts" / "write_pages.py"))["pages_from_the_code"]()
    assert not [name for name, text in pages.items() if (ROOT / "docs" / name).read_text("utf-8") != text], "make pages"


def tables_under(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Params):
        yield annotation
        inner = [field.annotation for field in annotation.model_fields.values()]
    else:
        inner = typing.get_args(annotation)
    for own in inner:
        yield from tables_under(own)


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_is_described_and_on_a_page_of_keys(kind):
    text = "".join((ROOT / "docs" / "keys" / f"{name}.md").read_text("utf-8") for name in (kind, "common"))
    quoted = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))
    for table in {*tables_under(resolve(KINDS[kind].parameters)), DataFile} - {FileOrigin, NamedNumbers}:
        described = descriptions(table)
        assert [key for key, text in described.items() if not text.endswith(".") or "|" in text] == [], table
        by_the_loader = {key for key in described if key.endswith("origin")} | {"catalogue"}
        assert described.keys() - by_the_loader <= quoted, table


def test_every_curve_and_rule_of_fatigue_is_on_its_page():
    quoted = " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs" / "hot-spots.md").read_text()))
    assert {*typing.get_args(CurveName), *typing.get_args(Extrapolation)} <= set(re.findall(r"[\w-]+", quoted))


def test_the_gallery_has_a_picture_and_a_command_for_each_bundled_case():
    page = (ROOT / "docs" / "gallery.md").read_text("utf-8")
    pictured = re.findall(r"\(pictures/gallery/([\w-]+)\.jpg\).*`shelljoint (?:run|check) \1[ `]", page)
    assert sorted(pictured) == sorted(bundled_cases())
    assert sorted(path.stem for path in (ROOT / "docs" / "pictures" / "gallery").iterdir()) == sorted(pictured)


def test_the_readme_is_short():
    assert len((ROOT / "README.md").read_text("utf-8").split()) < 700

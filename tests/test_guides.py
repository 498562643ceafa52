"""The how-to guides, followed in an empty folder as a reader would."""

import re
import shlex
from pathlib import Path

import pytest
from sweeping import command
from viewers import after_script

import shelljoint

DOCS = Path(__file__).parents[1] / "docs"
NUMBER = r"\d+\.\d+"
FILES = r"`([\w/-]+\.(?:html|pvd|csv))`"
STEP = re.compile(r"^    shelljoint (?P<words>.*)\n(?:\n```text\n(?P<quoted>(?:.*\n)+?)```)?", re.M)
CASE = re.compile(r"as `(?P<name>[\w-]+\.toml)`[^`]*```toml\n(?P<text>.*?)```", re.S)


def follow(page, capsys):
    """Save the page's case file, run its commands, and compare the output that it quotes within 1 %."""
    text = (DOCS / page).read_text("utf-8")
    for case in CASE.finditer(text):
        Path(case["name"]).write_text(case["text"], "utf-8")
    steps = list(STEP.finditer(text))
    assert 0 < len(steps) <= 3 and any(step["quoted"] for step in steps)
    for step in steps:
        code, printed, errors = command(capsys, *shlex.split(step["words"], comments=True))
        assert code == 0, errors
        if quoted := step["quoted"]:
            with_any_numbers = f"({NUMBER})".join(map(re.escape, re.split(NUMBER, quoted)))
            found = re.search(f"^{with_any_numbers}", printed, re.M)
            assert found, printed
            expected = [float(number) for number in re.findall(NUMBER, quoted)]
            assert [float(number) for number in found.groups()] == pytest.approx(expected, rel=0.01)
    return text


@pytest.mark.solver
@pytest.mark.parametrize("page", ["../README.md", "verify-a-node.md", "check-a-truss.md", "fit-a-formula.md"])
def test_a_guide_gives_what_it_says(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = follow(page, capsys)
    assert all(Path(name).exists() for name in re.findall(FILES, text))


@pytest.mark.solver
def test_the_guide_to_paraview_opens_the_joint_coloured_by_stress(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = follow("open-in-paraview.md", capsys)
    folder, script = re.search(r"^    cd (.*)\n    paraview --script=(.*)$", text, re.M).groups()
    shown = after_script(tmp_path / folder / script, "load_factor")
    assert shown["load"] == pytest.approx(shelljoint.open_result("post").quantities["load_factor"], rel=1e-6)
    assert shown["colours"] == dict.fromkeys(["chord", "brace1"], "von_mises_MPa")
    assert all(Path(name).exists() for name in re.findall(FILES, text))

"""The how-to guides, followed in an empty folder as a reader would."""

import re
import shlex
from pathlib import Path

import pytest
from sweeping import command

DOCS = Path(__file__).parents[1] / "docs"
NUMBER = r"\d+\.\d+"
STEP = re.compile(r"^    shelljoint (?P<words>.*)\n(?:\n```text\n(?P<quoted>(?:.*\n)+?)```)?", re.M)
CASE = re.compile(r"as `(?P<name>[\w-]+\.toml)`[^`]*```toml\n(?P<text>.*?)```", re.S)


def follow(page, capsys):
    """Save the page's case file, run its commands, and compare each ending that it quotes within 1 %."""
    text = (DOCS / page).read_text("utf-8")
    for case in CASE.finditer(text):
        Path(case["name"]).write_text(case["text"], "utf-8")
    steps = list(STEP.finditer(text))
    assert 0 < len(steps) <= 3 and any(step["quoted"] for step in steps)
    for step in steps:
        code, printed, errors = command(capsys, *shlex.split(step["words"], comments=True))
        assert code == 0, errors
        if quoted := step["quoted"]:
            ending = "\n".join(printed.splitlines()[-quoted.count("\n") :]) + "\n"
            assert re.split(NUMBER, ending) == re.split(NUMBER, quoted)
            found, expected = (list(map(float, re.findall(NUMBER, own))) for own in (ending, quoted))
            assert found == pytest.approx(expected, rel=0.01)
    return text


@pytest.mark.solver
@pytest.mark.parametrize("page", ["check-a-truss.md"])
def test_a_guide_gives_what_it_says(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = follow(page, capsys)
    assert all(Path(name).exists() for name in re.findall(r"`([\w/-]+\.(?:html|pvd|csv))`", text))

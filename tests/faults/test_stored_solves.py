"""A stored solve is read again while today's code would send the solver the same, and never after an edit by hand."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from sweeping import TINY, FaultyCcx, stamps, table, tiny_file

import shelljoint
from shelljoint.meshing.cold_formed import stub as meshes
from shelljoint.model.fe.increments import refined
from shelljoint.pipeline import conclusion, identity, publishing, replaying, solving
from shelljoint.pipeline.extracting import reuse
from shelljoint.pipeline.seals import is_unchanged
from shelljoint.pipeline.source_text import without_remarks
from shelljoint.postproc.criteria import stub as criteria
from shelljoint.solvers import deck as decks
from shelljoint.solvers.locate import find_ccx

# Two solves: the second takes its imperfection from the first one's modes, and is stopped past its peak.
COLLAPSE = TINY | {
    "length": 60,
    "load": {"analysis": "collapse", "modes": 1},
    "imperfection": {"source": "eigenmodes"},
    "mesh": {"quality": "draft", "refinement": 0.5},
    "output": {"keep": "all"},
}
RELEASED = sorted((Path(__file__).parents[1] / "data").glob("release-*/*.tar.xz"))
RELEASED_SOLVES = [path for path in RELEASED if not re.search("sweep|combinations", path.name)]


@pytest.fixture(scope="module", autouse=True)
def _no_pictures():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(publishing, "present", lambda *_: None)
        yield


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return shelljoint.run(COLLAPSE, tmp_path_factory.mktemp("collapse"))


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original.folder, tmp_path / "copy")


def is_reused(folder, case=COLLAPSE, **programs):
    return reuse(case, folder, identity.versions(find_ccx()) | {"code": "edited"} | programs)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def alter(monkeypatch, module, name, change):
    """Pass the value of one of our functions through `change`, as an edit to its source might."""
    function = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: change(function(*arguments)))


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(), count=1)
    assert count == 1
    path.write_text(text)


def solve_by_hand(folder, name):
    subprocess.run([find_ccx(), "-i", name], cwd=folder / "solver", stdout=subprocess.DEVNULL, check=True)


def test_remarks_are_left_out_of_the_source_and_nothing_else():
    source = '"""Module."""\nx = "#" # a "remark\n\ndef f():\n    """It\'s\n    # long."""\n    return """a\n\n#b"""\n'
    assert without_remarks(source) == 'x = "#"\ndef f():\n    return """a\n\n#b"""'


@pytest.mark.slow
def test_digested_source_is_the_whole_program():
    def program(source):
        tree = ast.parse(source)
        for node in ast.walk(tree):
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
                del node.body[0]
        return ast.dump(tree)

    for path in identity.result_sources():
        source = path.read_text(encoding="utf-8")
        # A definition whose whole body was its docstring needs another.
        digested = re.sub(r"(?m)^( *)(?:class|def) .*:$|^( *)\) -> .*:$", _with_docstring, without_remarks(source))
        assert program(digested) == program(source), path


def _with_docstring(opening):
    return f'{opening[0]}\n{opening[1] or opening[2] or ""}    """Body."""'


def test_digest_covers_the_report_modules_that_write_into_a_result():
    imported = re.findall(r"from shelljoint\.postproc\.report\.(\w+) import", Path(conclusion.__file__).read_text())
    assert imported and {*imported} <= {path.stem for path in identity.result_sources() if path.parent.name == "report"}


@pytest.mark.solver
@pytest.mark.parametrize("keep", ["all", "numbers"])
def test_sweep_is_solved_again_only_for_an_edit_that_may_change_it(tmp_path, keep):
    source, out, ccx = tmp_path / "source/shelljoint", tmp_path / "out", FaultyCcx(tmp_path)
    shutil.copytree(Path(shelljoint.__file__).parent, source)
    options = ["--vary", "length=100", "--keep", keep, "--out", out, "--ccx", ccx.path, "--no-plots"]

    def solves():
        ccx.mend()
        line = [sys.executable, "-P", "-m", "shelljoint", "sweep", tiny_file(tmp_path), *options]
        subprocess.run(line, env=os.environ | {"PYTHONPATH": str(source.parent)}, check=True)
        return len(ccx.solves)

    assert solves() == 1
    before, rows = stamps(out), table(out)
    edit(source / "solvers/deck.py", r'"""FE model', '# A remark.\n\n"""From an FE model')
    assert solves() == 0 and stamps(out) == before
    edit(source / "solvers/deck.py", r"\n_SPRING_SIZE =", "\n_UNUSED = 1\n_SPRING_SIZE =")
    assert solves() == (keep == "numbers") and table(out) == rows
    edit(source / "solvers/deck.py", r"\{step.modes\},1e-4", "{step.modes},1e-5")
    assert solves() == 1


@pytest.mark.solver
def test_new_code_reads_the_old_solves_and_describes_their_models_anew(original, folder, monkeypatch):
    alter(monkeypatch, criteria, "extract", lambda found: replace(found, quantities=found.quantities | {"new_kN": 7}))
    alter(monkeypatch, meshes, "collapse_model", lambda model: replace(model, title="x", assumptions=["Reworded."]))
    assert original.ending == "settled" and is_reused(folder, gmsh="9.9")
    for result in (shelljoint.open_result(folder), shelljoint.post(folder)):
        assert result.quantities == original.quantities | {"new_kN": 7} and result.assumptions == ["Reworded."]
        assert result.provenance["solves"] == original.provenance["solves"] and result.curve == original.curve
        assert result.provenance["versions"]["code"] == "edited"
        assert result.provenance["solved_with"] == original.provenance["versions"]


@pytest.mark.solver
@pytest.mark.parametrize(
    "change", ["tolerance", "reading of the first solve", "later stop", "key", "solver", "by hand"]
)
def test_solve_that_a_run_would_not_make_is_not_reused(folder, monkeypatch, change):
    case, programs = COLLAPSE, {}
    if change == "tolerance":
        monkeypatch.setattr(decks, "_RELAXED_FIELD", "0.1,0.05")
    elif change == "reading of the first solve":
        alter(monkeypatch, criteria, "nodal_modes", lambda modes: [mode**3 for mode in modes])
    elif change == "later stop":
        monkeypatch.setattr(criteria, "is_settled", lambda case, curve: False)
    elif change == "key":
        case = COLLAPSE | {"solver": {"refinement": 2}}
    elif change == "solver":
        programs = {"ccx": "2.99"}
    else:
        edit(folder / "solver/model.dat", r"\dE-0", "9E+0")
    before = contents(folder)
    assert not is_reused(folder, case, **programs) and contents(folder) == before


@pytest.mark.solver
def test_earlier_stop_gives_the_curve_that_a_new_solve_would(original, folder, monkeypatch):
    rows = len(original.curve["load_kN"]) - 1
    monkeypatch.setattr(criteria, "is_settled", lambda case, curve: len(curve.columns["load_kN"]) >= rows)
    assert is_reused(folder) and shelljoint.open_result(folder).curve["load_kN"] == original.curve["load_kN"][:rows]


@pytest.mark.solver
def test_repeated_solve_is_reused_while_its_first_attempt_and_the_rules_are_the_same(tmp_path, monkeypatch):
    def repeat_once(solved, outcome, repeats):
        return None if repeats else replace(refined(solved.model, 2), assumptions=[*solved.model.assumptions, "Finer."])

    def longer_steps(model):
        return replace(model, steps=[replace(step, first_increment=step.first_increment * 1.1) for step in model.steps])

    monkeypatch.setattr(solving, "next_attempt", repeat_once)
    first = shelljoint.run(COLLAPSE, tmp_path)
    assert len(first.provenance["discarded_solves"]) == 1
    with monkeypatch.context() as patch:
        alter(patch, meshes, "collapse_model", longer_steps)
        assert not is_reused(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(replaying, "digest_of", lambda paths: "other rules")
        assert not is_reused(tmp_path)
    assert is_reused(tmp_path)
    again = shelljoint.open_result(tmp_path)
    assert again.quantities == first.quantities and "Finer." in again.assumptions

    stored = again.as_dict()  # as an earlier release left it
    del stored["provenance"]["first_attempts"], stored["provenance"]["solver_files"]
    (tmp_path / "result.json").write_text(json.dumps(stored))
    assert is_reused(tmp_path, code="later") and shelljoint.open_result(tmp_path).quantities == first.quantities


@pytest.mark.solver
@pytest.mark.parametrize("is_deck_restored", [False, True])
def test_post_refuses_a_deck_that_was_edited_and_solved_by_hand(folder, is_deck_restored):
    deck = folder / "solver/buckling.inp"
    text = deck.read_text()
    edit(deck, r"\*ELASTIC\n200000", "*ELASTIC\n100000")
    solve_by_hand(folder, "buckling")
    if is_deck_restored:
        deck.write_text(text)
    before = contents(folder)
    with pytest.raises(shelljoint.InputError, match=r"solver/buckling\.(inp|dat).* changed after the solve"):
        shelljoint.post(folder)
    assert contents(folder) == before


@pytest.mark.solver
def test_post_refuses_an_edited_model_but_not_other_line_endings(original, folder):
    for path in (folder / "solver").iterdir():
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert shelljoint.post(folder).quantities == original.quantities
    edit(folder / "solver/model.json", '"thickness":0.8', '"thickness":1')
    with pytest.raises(shelljoint.InputError, match=r"solver/model\.json was changed"):
        shelljoint.post(folder)


@pytest.mark.slow
@pytest.mark.parametrize("archive", RELEASED_SOLVES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_changes_are_seen_in_the_folders_of_earlier_releases(archive, tmp_path):
    shutil.unpack_archive(archive, tmp_path, filter="data")
    (folder,) = tmp_path.iterdir()
    assert is_unchanged(shelljoint.open_result(folder))
    edits = [
        ("model.inp", r"\*ELASTIC\n\d", "*ELASTIC\n9"),
        ("model.inp", r"\*END STEP\n$", "*CLOAD\n1,2,1000\n*END STEP\n"),
        ("model.frd", r"(1UDATE +\d+\.[a-z]+\.)\d+", r"\g<1>2099"),
    ]
    for name, pattern, replacement in edits:
        path = folder / "solver" / name
        text = path.read_bytes()
        edit(path, pattern, replacement)
        with pytest.raises(shelljoint.InputError, match=f"solver/{name} was changed after the solve"):
            shelljoint.post(folder)
        path.write_bytes(text)


@pytest.mark.parametrize(("clock", "is_own"), [("12:41:01", True), ("21:26:01", True), ("15:43:01", False)])
def test_earlier_release_may_have_solved_in_any_time_zone_but_not_minutes_later(tmp_path, clock, is_own):
    shutil.unpack_archive(RELEASED[0].with_name("stub.tar.xz"), tmp_path, filter="data")
    edit(tmp_path / "stub/solver/model.frd", "15:41:01", clock)
    assert is_unchanged(shelljoint.open_result(tmp_path / "stub")) == is_own


@pytest.mark.solver
@pytest.mark.parametrize("name", ["model.frd", "model.dat"])
def test_file_that_is_only_cut_short_gives_a_partial_result_until_it_is_whole_again(original, folder, name):
    path = folder / "solver" / name
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    assert shelljoint.post(folder).status == "partial"
    path.write_bytes(whole)
    assert shelljoint.post(folder).quantities == original.quantities

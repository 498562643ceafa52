"""Deeply nested input, gmsh beside other users of it, and warnings that say nothing."""

import os
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from sweeping import TINY, command

import shelljoint
from shelljoint.casefiles.bundled import bundled_cases
from shelljoint.casefiles.toml_text import case_to_toml, read_toml
from shelljoint.meshing.free_fill import free_cells
from shelljoint.meshing.gmsh_session import gmsh, gmsh_session
from shelljoint.meshing.hollow.assumptions import describe
from shelljoint.meshing.hollow.placing import true_axes
from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import FEModel
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.pipeline import publishing, solvable
from shelljoint.solvers.deck import write_deck


def dotted(levels, part="a", dot="."):
    return dot.join([part] * levels)


DEEP_VALUES = {
    "lists": lambda n: "[" * n + "]" * n,
    "tables": lambda n: "{a=" * n + "1" + "}" * n,
    "a key in a table": lambda n: f"{{{dotted(n)} = 1}}",
    "keys in tables": lambda n: f"{{{dotted(30)} = " * 30 + "1" + "}" * 30,
}
DEEP_LINES = {
    "key": lambda n: f"{dotted(n)} = 1",
    "quoted key": lambda n: dotted(n, '"a#"', " . ") + " = 1",
    "key after a long text": lambda n: f"note = '''it's\n\"'''\n{dotted(n)} = 1",
    "key in one pair of quotes": lambda n: f'"{dotted(n)}" = 1',
    "header": lambda n: f"[{dotted(n)}]",
    "array's header": lambda n: f"[[{dotted(n)}]]",
    **{name: lambda n, value=value: f"gap = {value(n)}" for name, value in DEEP_VALUES.items()},
}


def assert_refused(capsys, *arguments):
    status, _, message = command(capsys, *arguments)
    assert status == 2 and "nested too deeply" in message and len(message) < 500


@pytest.mark.parametrize("levels", [3000, 100_000])
@pytest.mark.parametrize("form", DEEP_LINES)
def test_deep_case_or_study_file_is_refused(capsys, tmp_path, form, levels):
    (tmp_path / "case.toml").write_text(f'kind = "tubular"\n{DEEP_LINES[form](levels)}\n')
    assert_refused(capsys, "check", tmp_path / "case.toml")
    (tmp_path / "study.toml").write_text(f'case = "yt-joint"\n[vary]\n{DEEP_LINES[form](levels)}\n')
    assert_refused(capsys, "sweep", tmp_path / "study.toml", "--dry-run")


def test_key_of_100_000_levels_takes_a_few_megabytes(tmp_path):
    (tmp_path / "case.toml").write_text(f"kind = 'stub'\n{dotted(100_000)} = 1")
    tracemalloc.start()
    try:
        with pytest.raises(shelljoint.InputError, match="line 2: a key is nested too deeply"):
            read_toml(tmp_path / "case.toml")
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("form", ["key", *DEEP_VALUES])
def test_deep_setting_is_refused(capsys, form):
    setting = f"{dotted(30_000)}=1" if form == "key" else f"gap={DEEP_VALUES[form](30_000)}"
    assert_refused(capsys, "check", "yt-joint", "--set", setting)
    assert_refused(capsys, "sweep", "yt-joint", "--vary", setting, "--dry-run")


@pytest.mark.parametrize("text", [f"{dotted(30_000)}\n1\n", f"gap,note\n{'[' * 3000}{']' * 3000},x\n"], ids=len)
def test_deep_header_or_cell_of_a_table_is_refused(tmp_path, text):
    (tmp_path / "points.csv").write_text(text)
    with pytest.raises(shelljoint.InputError, match="nested too deeply"):
        shelljoint.sweep("yt-joint", points=tmp_path / "points.csv", dry_run=True)


@pytest.mark.parametrize("wrapped", [lambda inner: {"a": inner}, lambda inner: [inner, inner]])
def test_deep_tables_from_python_are_refused(wrapped):
    deep = 1
    for _ in range(3000):
        deep = wrapped(deep)
    calls = [
        lambda: shelljoint.load(TINY | {"length": deep}),
        lambda: shelljoint.load(TINY, overrides={"length": deep}),
        lambda: shelljoint.sweep(TINY, {"length": [deep]}, dry_run=True),
        lambda: shelljoint.sweep(TINY, points=[{"length": deep}], dry_run=True),
        lambda: shelljoint.sweep(TINY, points=iter([{"length": deep}]), dry_run=True),
        lambda: shelljoint.sweep({"case": TINY, "vary": {"length": deep}}, dry_run=True),
    ]
    for call in calls:
        with pytest.raises(shelljoint.InputError, match="nested too deeply"):
            call()


def test_dots_and_brackets_in_texts_comments_and_numbers_are_no_levels(tmp_path):
    text = dotted(100) + "[{" * 100
    numbers = [[0.5 * i, 1.5] for i in range(100)]
    (tmp_path / "a.toml").write_text(f"# {text}\na = \"\\\"{text}\"\nb = '''\n{text}'''\nc = {numbers}\n")
    assert read_toml(tmp_path / "a.toml") == {"a": f'"{text}', "b": text, "c": numbers}
    assert shelljoint.load(TINY, overrides={"name": text[:99]}).name == text[:99]


def stub_deck():
    case, analysis = solvable(shelljoint.load(TINY))
    return write_deck(analysis.preview(case))


def filled_square():
    corners = [(0, 0), (8, 0), (8, 8), (0, 8), (0, 0)]
    loop = np.column_stack([np.interp(np.linspace(0, 4, 33), range(5), axis) for axis in zip(*corners, strict=True)])
    return free_cells([loop], [], lambda place: 1 + place[0] / 8).tolist()


@pytest.mark.slow
def test_threads_that_mesh_at_once_get_the_mesh_of_one_alone():
    alone, together = (stub_deck(), filled_square()), threading.Barrier(3)

    def mesh(_):
        together.wait(60)
        return stub_deck(), filled_square()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(mesh, range(3))) == [alone] * 3
    assert not gmsh.isInitialized()


@pytest.mark.slow
def test_callers_own_gmsh_session_is_neither_changed_nor_heeded():
    alone = stub_deck(), filled_square()
    options = {"General.Terminal": 0, "Mesh.MeshSizeFactor": 0.3, "Mesh.SubdivisionAlgorithm": 1, "Mesh.Smoothing": 7}
    gmsh.initialize(interruptible=False)
    try:
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("mine")
        gmsh.model.geo.addPoint(1, 2, 3)
        models = gmsh.model.list()
        assert (stub_deck(), filled_square()) == alone
        gmsh.model.geo.synchronize()
        assert (gmsh.model.list(), gmsh.model.getCurrent(), gmsh.model.getEntities()) == (models, "mine", [(0, 1)])
        assert {name: gmsh.option.getNumber(name) for name in options} == options
        assert gmsh.option.getNumber("Mesh.ElementOrder") == 1
    finally:
        gmsh.finalize()


@pytest.mark.slow
def test_closed_pipe_is_still_an_exception_after_meshing():
    with gmsh_session():
        reading, writing = os.pipe()
    os.close(reading)
    with pytest.raises(BrokenPipeError):
        os.write(writing, b"x")
    os.close(writing)


def test_error_or_death_of_a_second_gmsh_is_an_exception():
    with gmsh_session(), gmsh_session() as second:
        with pytest.raises(Exception, match=r"No\.Such"):
            second.option.setNumber("No.Such", 1)
        second._child._process.kill()
        with pytest.raises(AnalysisError, match="gmsh crashed"):
            second.model.list()


@pytest.mark.parametrize(("moved", "warnings"), [(0.03, []), (-0.03, []), (1.9, ["brace2 is moved 1.9 mm outwards"])])
def test_brace_that_is_moved_by_less_than_the_warning_can_show_gets_none(moved, warnings):
    joint, model = shelljoint.load("yt-joint").resolved().description, FEModel(np.zeros((0, 3)), [])
    tubes = true_axes(joint)
    tubes["brace2"].origin[0] = joint.spacing.offset + moved
    describe(model, joint, tubes, MeshOptions())
    assert [warning.partition(",")[0] for warning in model.warnings] == warnings


def changes_from(stored, case, folder):
    (folder / "case.toml").write_text(case_to_toml(stored.resolved()), encoding="utf-8")
    return publishing._changes(case.resolved(), folder)


@pytest.mark.parametrize("name", bundled_cases())
def test_replaced_result_of_the_same_case_has_no_other_key(name, tmp_path):
    assert changes_from(shelljoint.load(name), shelljoint.load(name), tmp_path) == ""


def test_replaced_result_is_told_by_the_key_that_was_changed_and_not_by_the_defaults_that_followed(tmp_path):
    stored = shelljoint.load(TINY)
    thicker = shelljoint.load(TINY, overrides={"channel.thickness": 1.0})
    assert stored.resolved().imperfection.local != thicker.resolved().imperfection.local
    assert changes_from(stored, thicker, tmp_path) == "channel.thickness = 0.8"

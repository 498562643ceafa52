"""The command line's frame, and the verbs that need no solve."""

import subprocess
import sys
from pathlib import Path

import pytest

from shelljoint import SetupError, __version__, load
from shelljoint.casefiles.bundled import bundled_cases, bundled_studies, description
from shelljoint.model.kinds.truss import FILE_KEYS
from shelljoint.solvers.locate import ccx_version, find_ccx


def test_help_imports_nothing_heavy():
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "shelljoint", "--help"], capture_output=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert done.returncode == 0 and "typer" in imported
    assert not imported & {"numpy", "pydantic", "gmsh", "matplotlib", "jinja2", "vtk"}


def test_version(command):
    assert command("--version") == (0, f"shelljoint {__version__}\n", "")


def test_cases_describes_every_bundled_file(command):
    listing = command("cases")[1]
    for name, path in (bundled_cases() | bundled_studies()).items():
        assert description(path) and f" {name} " in listing and description(path) in listing


@pytest.mark.parametrize("name", bundled_cases())
def test_new_makes_a_copy_that_loads(command, name):
    assert command("new", name)[0] == 0
    copy, original = load(f"{name}.toml"), load(name)
    for key in (key for key in FILE_KEYS if copy.kind == "truss" and getattr(copy, key)):  # it keeps their paths
        assert Path(getattr(copy, key)).read_bytes() == Path(getattr(original, key)).read_bytes()
        assert Path(getattr(copy, key)).is_relative_to(Path.cwd())
        copy = copy.model_copy(update={key: getattr(original, key)})
    assert copy == original


def test_new_overwrites_nothing_and_keeps_brackets_as_text(command, tmp_path):
    (tmp_path / "[red] a.toml").write_text("mine")
    status, out, err = command("new", "yt-joint", "[red] a.toml")
    assert (status, out) == (2, "") and "[red] a.toml already exists" in err
    assert (tmp_path / "[red] a.toml").read_text() == "mine"


def test_a_system_error_is_a_plain_message(command, tmp_path):
    (tmp_path / "file").touch()
    assert command("new", "yt-joint", "file/deeper/a.toml") == (1, "", "Error: file/deeper: Not a directory\n")


def test_ctrl_c_ends_with_130(command, monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr("shelljoint.casefiles.bundled.bundled_cases", interrupt)
    assert command("cases")[0] == 130


@pytest.mark.solver
def test_doctor_finds_this_machine_ready(command):
    status, out, _ = command("doctor")
    assert status == 0 and str(find_ccx()) in out and "MISSING" not in out


def test_doctor_tells_a_user_without_root_what_to_do(command, monkeypatch, tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.setattr("shelljoint.cli.diagnosis._PACKAGES", ["gmsh"])
    monkeypatch.setattr("shelljoint.cli.diagnosis.CONVERTER_PACKAGES", ["absent"])
    monkeypatch.setattr("shelljoint.solvers.locate._ENVIRONMENT_PROGRAMS", tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("SHELLJOINT_CCX", raising=False)
    status, out, _ = command("doctor")
    assert status == 1 and "Missing: CalculiX, gmsh." in out
    assert "libglu1-mesa" in out and out.count("Without root") == 2 and "optional absent" in out


@pytest.mark.solver
def test_the_solver_is_the_option_then_the_variable_then_the_path(monkeypatch, tmp_path):
    real = find_ccx()
    for name in ("ccx_2.9", "ccx_2.21", "mine", "yours"):
        (tmp_path / name).symlink_to(real)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("SHELLJOINT_CCX", raising=False)
    monkeypatch.setattr("shelljoint.solvers.locate._ENVIRONMENT_PROGRAMS", tmp_path / "none")
    assert find_ccx().name == "ccx_2.21"
    monkeypatch.setenv("SHELLJOINT_CCX", "mine")
    assert find_ccx() == tmp_path / "mine"
    assert find_ccx(tmp_path / "yours").name == "yours"
    with pytest.raises(SetupError, match=r"--ccx: .*theirs does not exist"):
        find_ccx(tmp_path / "theirs")


@pytest.mark.solver
def test_only_calculix_has_a_version():
    assert ccx_version(find_ccx()).startswith("2.")
    with pytest.raises(SetupError, match="not a working CalculiX"):
        ccx_version("/bin/true")

"""Finding the CalculiX solver on this machine."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from shelljoint.model.errors import SetupError

CCX_VARIABLE = "SHELLJOINT_CCX"
TESTED_VERSIONS = ("2.20", "2.23")  # the oldest first; scripts/install.sh has that one too

_ENVIRONMENT_PROGRAMS = Path(sysconfig.get_path("scripts"))


def build_command() -> str:
    """Return the shell command that makes the fast build, in a folder where `find_ccx` then finds it."""
    script = shlex.quote(str(Path(__file__).with_name("build-ccx.sh")))
    if os.access(_ENVIRONMENT_PROGRAMS, os.W_OK):
        return f"sh {script} {shlex.quote(str(_ENVIRONMENT_PROGRAMS))}"
    return f"sh {script} ~/fast-ccx && export {CCX_VARIABLE}=~/fast-ccx/ccx"  # an administrator's installation


BUILD_COMMAND = build_command()
_LINUX_ADVICE = f"""\
The fast build, as any user: {BUILD_COMMAND}
Or a slower, stock solver.
With root (Debian, Ubuntu):  sudo apt-get install calculix-ccx
Without root:                module load calculix, or conda install -c conda-forge calculix"""
_OTHER_ADVICE = "With conda:                  conda install -c conda-forge calculix"
INSTALL_ADVICE = f"""\
{_LINUX_ADVICE if sys.platform == "linux" else _OTHER_ADVICE}
A binary of your own:        pass --ccx PATH, or set the variable {CCX_VARIABLE}"""


def find_ccx(path: str | os.PathLike[str] | None = None) -> Path:
    """Return the absolute path of the solver.

    It is `path`, else $SHELLJOINT_CCX, else a ccx beside this Python's own programs, else ccx or ccx_2.N on the PATH.

    Raises:
        SetupError: there is none. A solver that was asked for by name is never replaced by another.
    """
    for origin, wanted in (("--ccx", path), (CCX_VARIABLE, os.environ.get(CCX_VARIABLE))):
        if wanted:
            return _named_program(os.path.expanduser(wanted), origin)
    found = shutil.which("ccx", path=_ENVIRONMENT_PROGRAMS) or shutil.which("ccx") or _newest_numbered_ccx()
    if not found:
        raise SetupError(f"The CalculiX solver (ccx) is not on the PATH.\n{INSTALL_ADVICE}")
    return Path(found).absolute()


def is_too_old(version: str) -> bool:
    """Tell whether a version, such as "2.17", is older than all that were tested."""
    given, oldest = (list(map(int, re.findall(r"\d+", text))) for text in (version, TESTED_VERSIONS[0]))
    return bool(given) and given < oldest


def has_speedups(program: Path) -> bool:
    """Tell whether a solver is one that build-ccx.sh made."""
    return _holds(program, b"Solved with CHOLMOD")


def has_threads(program: Path) -> bool:
    """Tell whether a solver gives the same results with any number of threads, as that script's latest builds do."""
    return _holds(program, b"CCX_SPEEDUP_THREADS")


def has_all_speedups(program: Path) -> bool:
    """Tell whether a solver also has the routines that are linked only with the source of 2.23."""
    return _holds(program, b"Assembled by columns")


def _holds(program: Path, words: bytes) -> bool:
    try:
        return words in program.read_bytes()
    except OSError:
        return False


def ccx_version(path: str | os.PathLike[str]) -> str:
    """Return the version that the solver reports, such as "2.20".

    Raises:
        SetupError: the program does not start, or is not CalculiX.
    """
    try:
        # The exit status says nothing: ccx -v ends with 201.
        done = subprocess.run(
            [path, "-v"], stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=30
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SetupError(f"{path} does not start: {error}") from None
    if match := re.search(r"This is Version\s+(\S+)", done.stdout):
        return match[1]
    answer = (done.stderr.strip() or done.stdout.strip() or "nothing").splitlines()[0][:300]
    raise SetupError(f"{path} is not a working CalculiX solver. Asked for its version, it said: {answer}")


def _named_program(name: str, origin: str) -> Path:
    if found := shutil.which(name) or shutil.which(os.path.abspath(name)):
        return Path(found).absolute()
    if os.path.isdir(name):
        cause = "is a folder; name the ccx program inside it"
    elif os.path.exists(name):
        cause = "is not executable (use chmod +x to make it so)"
    else:
        cause = "does not exist"
    raise SetupError(f"{origin}: {name} {cause}")


def _newest_numbered_ccx() -> Path | None:
    """Builds from the authors' source, common on clusters, are named ccx_2.21, ccx_2.21_MT or ccx_2.21.exe."""
    found = [
        (int(match[1]), program)
        for folder in os.get_exec_path()
        if os.access(folder, os.R_OK | os.X_OK)
        for program in Path(folder).glob("ccx_2.*")
        if (match := re.fullmatch(r"(?i)ccx_2\.(\d+)(_MT)?(\.exe)?", program.name)) and shutil.which(program)
    ]
    return max(found)[1] if found else None

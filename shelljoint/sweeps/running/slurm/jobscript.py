"""What a user asks of Slurm, and the script of one job array."""

import math
import os
import re
import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from shelljoint.model.errors import InputError
from shelljoint.sweeps.running.slurm.commands import CLUSTER_ADVICE

_NAME = r"[\w.,:+@/-]+", "write the name alone, with no spaces"
_FORMS = {
    "partition": _NAME,
    "account": _NAME,
    "time": (r"(\d+-)?\d+(:\d+){0,2}", "write minutes, HH:MM:SS or DAYS-HH:MM:SS"),
    "memory": (r"(?i)\d+[KMGT]B?|\d{3,}", "write a whole number and its unit, as in 4G or 1500M"),
}
_RESERVED = (
    *("--array", "--job-name", "--output", "--error", "--chdir", "--wrap", "--wait", "--clusters"),
    *("--test-only", "--quiet", "--help", "--usage", "--version", "--uid"),
)
_TIME_VARIABLE = "SBATCH_TIMELIMIT"
_SOLVING_SHARE = 0.8  # of a task's time; the rest is for meshing, reading and drawing
_STRICT = "set -e  # a set-up line that fails ends the task"
_MODULES = "command -v module > /dev/null || . /etc/profile"


@dataclass(frozen=True)
class SlurmOptions:
    """The resources of one point. What is left out takes the site's default.

    Attributes:
        time, memory: as sbatch takes them, such as "1:00:00" and "2G".
        wait: False returns once the job is submitted.
        script_only: write the job script, and submit nothing.
        points_per_task: how many points one task solves in turn. Its time limit is that many times `time`.

    Example:
        >>> shelljoint.SlurmOptions(time="0:30:00", setup="module load calculix").setup
        ('module load calculix',)
    """

    partition: str | None = None
    account: str | None = None
    time: str | None = None
    memory: str | None = None
    setup: Sequence[str] = ()  # shell lines that run before each task, such as "module load calculix"
    sbatch: Sequence[str] = ()  # further options, such as "--qos=long"
    scratch: str | None = None  # a folder on the node, which may hold $VARIABLES, or "none"; by default one is found
    wait: bool = True
    script_only: bool = False
    points_per_task: int = 1

    def __post_init__(self) -> None:
        for key in ("setup", "sbatch"):
            if isinstance(lines := getattr(self, key), str):
                object.__setattr__(self, key, (lines,))
        if problems := list(self._problems()):
            raise InputError("\n".join(problems))

    def _problems(self) -> Iterator[str]:
        for key, (form, advice) in _FORMS.items():
            if (value := getattr(self, key)) is not None and not re.fullmatch(form, str(value)):
                yield f"--{key}: {value!r} is not understood; {advice}"
        for option in self.sbatch:
            if not re.fullmatch(r"--[a-z][a-z-]*(=[^\n\r\"\\]+)?", option):
                yield f"--sbatch: {option!r} is not understood; write one long option, as in --sbatch=--qos=long"
                continue
            name = option.partition("=")[0]
            if meant := [reserved for reserved in _RESERVED if reserved.startswith(name)]:  # sbatch takes any prefix
                advice = f"; {CLUSTER_ADVICE}" if meant == ["--clusters"] else ""
                yield f"--sbatch: {name} cannot be used, because shelljoint has to follow the job{advice}"
        if not hasattr(self.points_per_task, "__index__") or self.points_per_task < 1:
            yield f"--points-per-task: must be a whole number of at least 1, not {self.points_per_task!r}"


def directives(options: SlurmOptions, name: str, stem: str, size: int, jobs: int | None, threads: int) -> list[str]:
    """Return sbatch's options for one array."""
    time = options.time and _multiple(str(options.time), options.points_per_task)
    asked = {"partition": options.partition, "account": options.account, "time": time, "mem": options.memory}
    return [
        f"--job-name={name}",
        f"--array=0-{size - 1}" + (f"%{jobs}" if jobs else ""),
        f"--output={stem}-%a.log",
        "--ntasks=1",
        f"--cpus-per-task={threads}",
        *(f"--{key}={value}" for key, value in asked.items() if value is not None),
        *options.sbatch,
    ]


def _multiple(time: str, count: int) -> str:
    """Return `count` times a time limit, which has one of sbatch's forms."""
    return time if count == 1 else str(math.ceil(count * _seconds(time) / 60))


def _seconds(time: str) -> int:
    days, dash, clock = time.rpartition("-")
    parts = list(map(int, clock.split(":")))
    units = (3600, 60, 1) if dash or len(parts) == 3 else (60, 1)
    return 86_400 * int(days or 0) + sum(part * unit for part, unit in zip(parts, units, strict=False))


def time_warnings(options: SlurmOptions, time_limit: float) -> list[str]:
    """Return a warning if Slurm would end a task before the solver stops by itself, after `time_limit` seconds."""
    name, time, points = "--time", options.time, 1
    if time is None:
        name, time, points = _TIME_VARIABLE, os.environ.get(_TIME_VARIABLE), options.points_per_task
    for option in options.sbatch:  # these come last, and so overrule
        if option.startswith("--time="):
            name, time, points = "--sbatch=--time", option.partition("=")[2], options.points_per_task
    if not re.fullmatch(_FORMS["time"][0], str(time)):
        return []
    allowed = _seconds(str(time)) / points
    if not 0 < allowed <= time_limit:  # to Slurm, 0 means no limit
        return []
    return [
        f"Warning: {name} gives a point {allowed:.0f} s, but solver.time_limit is {time_limit:.0f} s. A point that "
        "Slurm stops leaves no result. To keep the part of its curve that was reached, raise --time, or add "
        f"--set solver.time_limit={math.ceil(_SOLVING_SHARE * allowed)}."
    ]


def can_be_directive(path: Path) -> bool:
    """Tell whether an #SBATCH line can name this path."""
    return not re.search(r"[\\\n\r]", path.absolute().as_posix())


def _directive(option: str) -> str:
    name, _, value = option.partition("=")
    escaped = value.replace('"', r"\"")
    return f'#SBATCH {name}="{escaped}"' if re.search(r"""[\s#'"]""", value) else f"#SBATCH {option}"


def job_script(options: SlurmOptions, sbatch_options: Sequence[str], tasks_file: Path, ccx: str | None) -> str:
    """Return the script. Of the user's text it holds only the set-up lines and quoted paths."""
    words = [sys.executable, "-P", "-m", "shelljoint.sweeps.running.slurm.array_task", str(tasks_file.absolute())]
    extras = [f"--{key}={value}" for key, value in (("ccx", ccx), ("scratch", options.scratch)) if value is not None]
    extras += [f"--count={options.points_per_task}"] if options.points_per_task > 1 else []
    needs_modules = any(re.search(r"\b(module|ml) ", line) for line in options.setup)
    lines = [
        "#!/bin/bash",
        *map(_directive, sbatch_options),
        "",
        "# Each task solves its own points; INDEX counts from 0. For PBS or LSF, replace the #SBATCH lines only.",
        "# LSF counts from 1: where Slurm has tasks 0 to N - 1, ask it for 1 to N.",
        'INDEX="${SLURM_ARRAY_TASK_ID:-${PBS_ARRAY_INDEX:-${PBS_ARRAYID:-$((${LSB_JOBINDEX:?not in an array} - 1))}}}"',
        *([_MODULES] if needs_modules else []),
        _STRICT,
        *options.setup,
        " ".join(["exec", shlex.join(words), '"$INDEX"', *map(shlex.quote, extras)]),
    ]
    return "\n".join(lines) + "\n"

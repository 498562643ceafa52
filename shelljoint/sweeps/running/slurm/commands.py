"""Slurm's commands. None needs the accounting database."""

import os
import re
import shutil
import subprocess
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

from shelljoint.model.errors import InputError, SetupError

USUAL_ARRAY_SIZE = 1000
CLUSTER_VARIABLE = "SLURM_CLUSTERS"
CLUSTER_ADVICE = f"choose another cluster with {CLUSTER_VARIABLE}=NAME alone"
ENDED = (
    "COMPLETED",
    "CANCELLED",
    "FAILED",
    "TIMEOUT",
    "OUT_OF_MEMORY",
    "NODE_FAIL",
    "BOOT_FAIL",
    "DEADLINE",
    "PREEMPTED",
)

_NAMES_AT_ONCE = 500
_ON_A_NODE = ("RUNNING", "CONFIGURING", "COMPLETING", "SIGNALING", "RESIZING", "STAGE_OUT")
# States and reasons are spelt as in Slurm's job_state_reason.c. Any that is not matched here is temporary.
_HELD = re.compile(r"\bJobH[eo]ld|_HOLD\b|(?<![a-z])held\b|SPECIAL_EXIT|ReservationDeleted")
_HOPELESS = re.compile(
    r"^(SUSPENDED$|STOPPED$|Partition(?!Down)|Invalid|ReservationInvalid|BadConstraints|QOSMin|MaxMemPerLimit)"
    r"|^(QOS|Assoc)Max\w+Per(Job|Node)|^\w+(NeverSatisfied|NotAllowed)$"
)
# Slurm has one message for every limit on an account. Its later versions name the limit in a line before it.
_POLICY, _LIMIT_NAME = "job submit limit", re.compile(r"\b(?:QOS|Assoc|Max)[A-Z]\w+")
# The cluster's MaxJobCount, in the words of different versions.
_TABLE_FULL = ("MaxJobCount", "temporarily unavailable", "Unable to create job record")
# These would hide jobs from us, keep sbatch from returning, or take the reason for a failure out of the log.
_IGNORED_VARIABLES = re.compile(r"(SQUEUE|SCANCEL)_.*|SBATCH_(WAIT|ERROR|OUTPUT|ARRAY_INX|JOB_NAME|CLUSTERS)")


class QueueFullError(SetupError):
    """Slurm refused an array whole, perhaps only because it has too many tasks."""


class QueueEntry(NamedTuple):
    job_id: str  # of the whole array
    state: str
    reason: str
    ended: float | None = None  # in seconds since 1970

    @property
    def is_running(self) -> bool:
        return self.state in _ON_A_NODE

    @property
    def is_stuck(self) -> bool:
        """It will not start unless somebody acts."""
        words = (self.state, self.reason)
        return not self.is_running and any(_HELD.search(word) or _HOPELESS.search(word) for word in words)

    @property
    def hindrance(self) -> str:
        """Why it is not running."""
        why = self.reason if self.state == "PENDING" else f"{self.state}, {self.reason}".removesuffix(", None")
        return f"{why}; `scontrol release {self.job_id}` ends the hold" if _HELD.search(why) else why


def require_slurm(folder: Path) -> None:
    """Raise an error unless jobs that log to this folder can be submitted, and found again."""
    if "\\" in folder.absolute().as_posix():
        raise InputError(f"--out: Slurm cannot write logs to {folder.absolute()}, because of the backslash in it")
    if missing := [program for program in ("sbatch", "squeue", "scontrol") if not shutil.which(program)]:
        raise SetupError(
            f"Slurm's {missing[0]} is not on the PATH. Run this on a cluster's login node, leave out --executor to "
            "solve here, or add --script-only to write the job script alone."
        )
    cluster = chosen_cluster()
    if os.environ.get("SBATCH_CLUSTERS", cluster) not in ("", cluster):
        raise InputError(f"SBATCH_CLUSTERS: it would send the jobs where squeue does not look; {CLUSTER_ADVICE}")
    if "," in cluster or cluster.lower() == "all":
        raise InputError(f"{CLUSTER_VARIABLE}: a sweep runs on one cluster, so name one, not {cluster}")


def chosen_cluster() -> str:
    """Return the cluster that all of Slurm's commands are told to ask, or nothing for this machine's own."""
    return os.environ.get(CLUSTER_VARIABLE, "")


def own_user() -> str:
    return str(psutil.Process().username())  # not $USER, which su and containers leave wrong


def largest_array() -> int:
    """Return the most tasks that this site allows in one array."""
    config = _call("scontrol", "show", "config")
    limits = re.findall(r"^MaxArraySize\s*=\s*(\d+)|\bmax_array_tasks=(\d+)", config, re.MULTILINE)
    size = min((int(size or tasks) for size, tasks in limits), default=USUAL_ARRAY_SIZE)
    if not size:
        raise SetupError(
            "This Slurm has job arrays turned off (MaxArraySize = 0); run the sweep inside one job instead."
        )
    return size


def submit(script: Path, options: Sequence[str]) -> str:
    """Submit a script from its own folder, with its logs beside it, and return the job's number.

    Raises:
        SetupError: Slurm refused it; a QueueFullError if a smaller array might pass.
    """
    logs = log_stem(script)
    try:
        answer = _call("sbatch", "--parsable", *options, f"--output={logs}-%a.log", script.name, cwd=script.parent)
    except SetupError as refusal:
        if _limits_job_count(str(refusal)):
            raise QueueFullError(str(refusal)) from None
        raise
    if job := re.search(r"^(\d+)(?:;\S+)?$", answer, re.MULTILINE):  # a site's filter may add lines of its own
        return job[1]
    raise SetupError(f"sbatch gave no job number: {answer.strip()}")


def log_stem(script: Path) -> str:
    """Return the start of a name for --output that puts the logs beside their script."""
    return str(script.absolute().with_suffix("")).replace("%", "%%")  # Slurm expands a % in the folder's name too


def _limits_job_count(refusal: str) -> bool:
    if any(words in refusal for words in _TABLE_FULL):
        return True
    if names := _LIMIT_NAME.findall(refusal):
        return any("Submit" in name for name in names)
    return _POLICY in refusal


def queue(names: Sequence[str], user: str = "", cluster: str | None = None) -> dict[tuple[str, int], QueueEntry]:
    """Return each task that Slurm still remembers, by job name and index. Unlike numbers, names are never reused."""
    found: dict[tuple[str, int], QueueEntry] = {}
    for start in range(0, len(names), _NAMES_AT_ONCE):
        wanted = ",".join(names[start : start + _NAMES_AT_ONCE])
        # squeue fetches every job of the cluster and sifts them itself, unless it is given just one user.
        ours = f"--user={user or own_user()}", f"--name={wanted}"
        shown = "--all", "--array", "--states=all", "--format=%j|%K|%F|%T|%r|%e"
        for line in _call("squeue", "-h", *ours, *shown, cluster=cluster).splitlines():
            if line.count("|") < 4:  # a heading, or a site's own message
                continue
            name, indices, job_id, state, reason, *more = line.split("|")
            ended = float(more[-1]) if more and more[-1].isdecimal() else None
            for index in _indices(indices):
                known = found.get((name, index))
                if known is None or known.state in ENDED:  # a script may have been submitted twice
                    found[name, index] = QueueEntry(job_id, state, reason, ended)
    return found


def has_jobs() -> bool:
    """Tell whether this user has any job in the queue."""
    return bool(re.search(r"^\d", _call("squeue", "-h", "--all", f"--user={own_user()}", "--format=%F"), re.MULTILINE))


def cancel(job_ids: Collection[str], cluster: str | None = None) -> None:
    _call("scancel", *sorted(job_ids), cluster=cluster)


def _indices(text: str) -> Iterator[int]:
    for first, last in re.findall(r"(\d+)(?:-(\d+))?", text.partition("%")[0]):
        yield from range(int(first), int(last or first) + 1)


def _call(program: str, *arguments: str, cwd: Path | None = None, cluster: str | None = None) -> str:
    environment = {key: value for key, value in os.environ.items() if not _IGNORED_VARIABLES.fullmatch(key)}
    environment.pop(CLUSTER_VARIABLE, None)
    if cluster is None:
        cluster = chosen_cluster()
    if cluster:
        environment[CLUSTER_VARIABLE] = cluster
    if program == "squeue":
        environment["SLURM_TIME_FORMAT"] = "%s"
    try:
        done = subprocess.run(
            [program, *arguments],
            cwd=cwd,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=600,
        )
    except FileNotFoundError:
        raise SetupError(f"Slurm's {program} is not on the PATH.") from None
    except subprocess.TimeoutExpired:
        raise SetupError(f"Slurm's {program} did not answer.") from None
    if done.returncode:
        raise SetupError(f"Slurm's {program} said: {' '.join((done.stderr or done.stdout).split())}")
    return done.stdout

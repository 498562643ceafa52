"""The log of one task of a job array: the lines that the task writes, and what can be read back from it."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from shelljoint.sweeps.plan import BATCHES

_SOLVING, _SOLVED = "Solving ", "Solved "
_PLACE = re.compile(rf"^({_SOLVING}|{_SOLVED}).* \(point (\d+) of \d+\)$", re.MULTILINE)
_RUN_START = re.compile(rf"^{_SOLVING}.* \(point 1 of \d+\)$", re.MULTILINE)
_TAIL_BYTES = 16_000
# The endings that Slurm brings about: the words in its log, and their meaning.
_STOPS = {
    "TIMEOUT": ("DUE TO TIME LIMIT", "ran out of time; raise --time"),
    "OUT_OF_MEMORY": ("oom.kill|[Ee]xceeded job memory limit", "ran out of memory; raise --memory"),
    "NODE_FAIL": ("DUE TO NODE FAILURE", "lost its node"),
    "PREEMPTED": ("DUE TO PREEMPTION", "was pre-empted"),
    "REQUEUED": ("DUE TO JOB REQUEUE", "was requeued, and did not start again"),
    "CANCELLED": (r"\*\*\* JOB .* CANCELLED", "was cancelled"),
}


def solving_line(folder: str, scratch: Path | None, place: int, count: int) -> str:
    return f"{_SOLVING}{folder!a} in {str(scratch or 'its own folder')!a} (point {place} of {count})"


def solved_line(folder: str, place: int, count: int) -> str:
    return f"{_SOLVED}{folder!a} (point {place} of {count})"


def _last_run(text: str) -> str:
    """Drop what a task wrote before it was requeued, which a site's JobFileAppend keeps in the log."""
    last_start = max((match.start() for match in _RUN_START.finditer(text)), default=0)
    return text[last_start:]


@dataclass(frozen=True)
class TaskLog:
    name: str
    tail: str = ""
    written: float | None = None  # when; None if there is no log

    @classmethod
    def read(cls, path: Path) -> "TaskLog":
        with suppress(OSError), path.open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
            return cls(path.name, _last_run(file.read().decode(errors="replace").strip()), path.stat().st_mtime)
        return cls(path.name)

    @property
    def points_passed(self) -> int:
        """How many points the task has solved, or has left for the next."""
        places = _PLACE.findall(self.tail)
        return max((int(place) - (verb == _SOLVING) for verb, place in places), default=0)

    def stop(self, state: str) -> str:
        """Return how Slurm itself stopped a task that it gives this state, or nothing if it did not."""
        logged = [stop for stop, (words, _) in _STOPS.items() if re.search(words, self.tail)]
        # The log may be that of a run before a requeue, so the state comes first. But Slurm cancels for memory too.
        stops = [state] if state in _STOPS and "OUT_OF_MEMORY" not in logged else logged
        return f"{_STOPS[stops[0]][1]}." if stops else ""

    def last_words(self) -> str:
        """Return how a task ended that Slurm did not stop."""
        if self.written is None:
            return "left the queue without starting; it was cancelled, or its node cannot write to this folder."
        last_line = self.tail.rpartition("\n")[2]
        is_cause = last_line and not last_line.startswith((_SOLVING, _SOLVED))
        said = f": {last_line[-300:]}" if is_cause else ", perhaps killed"
        return f"ended without a result{said} (see {BATCHES}/{self.name})."

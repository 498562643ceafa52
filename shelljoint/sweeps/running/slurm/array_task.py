"""One task of a job array: solves its lines of a tasks file, in the node's scratch folder if it has one.

Stored job scripts call this module, so its arguments must stay as they are.
"""

import argparse
import json
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from shelljoint.sweeps.plan import Task
from shelljoint.sweeps.running.attempt import Attempt
from shelljoint.sweeps.running.slurm.task_log import solved_line, solving_line
from shelljoint.sweeps.running.worker import stop
from shelljoint.sweeps.store import Note, SweepFolder

SCRATCH_VARIABLES = ("SLURM_TMPDIR", "LOCAL_SCRATCH", "TMPDIR")


def find_scratch(asked: str | None) -> str | None:
    """Return the folder to solve in, or None to solve in the sweep's own."""
    if asked == "none":
        return None
    folders = [os.path.expandvars(asked)] if asked else [os.environ.get(name, "") for name in SCRATCH_VARIABLES]
    found = next((folder for folder in folders if os.path.isdir(folder) and os.access(folder, os.W_OK | os.X_OK)), None)
    if asked and not found:
        sys.exit(f"--scratch: {folders[0]} is not a folder that this node can write to")
    return found and os.path.abspath(found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", type=Path)
    parser.add_argument("index", type=int)
    parser.add_argument("--ccx")
    parser.add_argument("--scratch")
    parser.add_argument("--count", type=int, default=1, help="points to a task")
    arguments = parser.parse_args()
    first = arguments.index * arguments.count
    with arguments.tasks.open("rb") as file:
        lines = list(islice(file, first, first + arguments.count)) if first >= 0 else []
    if not lines:
        sys.exit(f"{arguments.tasks} has no task {arguments.index}")
    signal.signal(signal.SIGTERM, stop)
    folder = SweepFolder(arguments.tasks.parent.parent)
    root = find_scratch(arguments.scratch)
    has_failed = False
    for place, line in enumerate(lines, 1):
        task = Task(**json.loads(line))
        with _scratch_folder(root) as scratch:
            print(solving_line(task.folder, scratch, place, len(lines)), flush=True)
            note = _solve(Attempt(folder, task, arguments.ccx, scratch))
        if note:
            has_failed = True
            print(note.reason, file=sys.stderr, flush=True)
        else:
            print(solved_line(task.folder, place, len(lines)), flush=True)
    if has_failed:
        sys.exit(1)


@contextmanager
def _scratch_folder(root: str | None) -> Iterator[Path | None]:
    if root is None:
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="shelljoint-", dir=root) as folder:
        yield Path(folder, "point")


def _solve(attempt: Attempt) -> Note | None:
    try:
        return attempt.finish()
    except BaseException:
        attempt.stop()
        raise


if __name__ == "__main__":
    main()

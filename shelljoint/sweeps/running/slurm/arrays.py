"""The job arrays of a sweep's folder: writing them, submitting them, and learning what became of their tasks."""

import json
import math
import os
import re
import secrets
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from pathlib import Path

from shelljoint.model.errors import SetupError
from shelljoint.pipeline.folders import write_atomically
from shelljoint.sweeps.plan import BATCHES, Task
from shelljoint.sweeps.running.slurm import commands as slurm
from shelljoint.sweeps.running.slurm.jobscript import SlurmOptions, can_be_directive, directives, job_script
from shelljoint.sweeps.running.slurm.queue_view import Placed, QueueView
from shelljoint.sweeps.running.slurm.task_log import TaskLog
from shelljoint.sweeps.store import SweepFolder, write_json

_CANCEL_MARK = "cancelled"
_SLACK = 8  # halving stops once a refused array is this many times smaller than what has been submitted


@dataclass
class Array:
    """The record slurm/job-N.json, beside job-N.sh, job-N.tasks and the logs job-N-INDEX.log."""

    number: int
    name: str  # in Slurm's queue
    tasks: list[tuple[str, str]]  # the folder and digest of each point, in order
    script_only: bool = False
    job_id: str | None = None
    cancelled: list[int] = field(default_factory=list)  # Slurm soon forgets a task that never started
    format: int = 1
    per_task: int = 1  # points
    user: str = ""  # who submitted it
    cluster: str | None = None  # and to where; None if that was not recorded
    collected: bool = False  # its results have been seen, so none is still on its way

    def file(self, folder: SweepFolder, ending: str) -> Path:
        return folder.path / BATCHES / f"job-{self.number}{ending}"


def stored_arrays(folder: SweepFolder) -> list[Array]:
    arrays = []
    for path in (folder.path / BATCHES).glob("job-*.json"):
        with suppress(OSError, ValueError, TypeError):
            arrays.append(Array(**json.loads(path.read_bytes())))
    return sorted(arrays, key=lambda array: array.number)


def forget_arrays(folder: SweepFolder) -> None:
    """Drop the records of arrays that have ended, so that their endings are not taken for a later try's."""
    for array in stored_arrays(folder):
        array.file(folder, ".json").unlink(missing_ok=True)


def launch(
    folder: SweepFolder,
    tasks: Sequence[Task],
    options: SlurmOptions,
    *,
    ccx: str | None,
    jobs: int | None,
    after: Collection[str],
) -> list[Array]:
    """Write the first tasks as arrays, as many as Slurm takes, and submit them unless only the scripts are wanted.

    Slurm applies the limit `jobs` to each array separately. Each array therefore waits for the previous one, and the
    first waits for the jobs in `after`. Unsubmitted scripts have no job numbers to wait for, so they share the limit.

    Slurm refuses a whole array that would exceed a limit on queued tasks, and does not say how many would fit. Such an
    array is halved until it is accepted.

    Raises:
        SetupError: Slurm refused the job; a QueueFullError if it has room for no task at all.
    """
    size, per_task = _array_size(options), options.points_per_task
    (folder.path / BATCHES).mkdir(exist_ok=True)
    used = (re.match(r"job-(\d+)\.", name) for name in os.listdir(folder.path / BATCHES))
    first = max((int(match[1]) for match in used if match), default=0) + 1
    arrays: list[Array] = []
    sent = 0
    limits = _shared_out(jobs, math.ceil(len(tasks) / per_task), size) if jobs and options.script_only else None
    while share := tasks[sent : sent + size * per_task]:
        order = [f"--dependency=afterany:{':'.join(sorted(after))}"] if jobs and after else []
        limit = limits[len(arrays)] if limits else jobs
        try:
            array = _launch_one(folder, first + len(arrays), share, options, ccx, limit, order)
        except slurm.QueueFullError:
            refused = math.ceil(len(share) / per_task)
            if refused == 1 and not arrays:
                raise
            if refused == 1 or refused * _SLACK <= sent / per_task:
                break
            size = refused // 2
            continue
        except SetupError as error:
            partly = f" {sent} of {len(tasks)} points were submitted; the same command submits the rest later."
            raise SetupError(f"{error}{partly if sent else ''}") from None
        arrays.append(array)
        sent += len(share)
        if array.job_id:
            after = [array.job_id]
    return arrays


def _shared_out(jobs: int, tasks: int, size: int) -> list[int]:
    """Return how many tasks of each array may run at once: at least one, and the rest by the arrays' sizes."""
    starts = [*range(0, tasks, size), tasks]
    spare = max(jobs - (len(starts) - 1), 0)
    return [1 + spare * end // tasks - spare * start // tasks for start, end in pairwise(starts)]


def _launch_one(
    folder: SweepFolder,
    number: int,
    share: Sequence[Task],
    options: SlurmOptions,
    ccx: str | None,
    jobs: int | None,
    order: list[str],
) -> Array:
    options = replace(options, points_per_task=min(int(options.points_per_task), len(share)))
    name = f"shelljoint-{secrets.token_hex(5)}"
    points = [(task.folder, task.digest) for task in share]
    array = Array(number, name, points, options.script_only, per_task=options.points_per_task)
    if not options.script_only:
        array.user, array.cluster = slurm.own_user(), slurm.chosen_cluster()
    record, script, tasks_file = (array.file(folder, ending) for ending in (".json", ".sh", ".tasks"))
    size = math.ceil(len(share) / array.per_task)
    threads = max(task.threads for task in share)
    logs = slurm.log_stem(script) if can_be_directive(script) else script.stem
    asked = directives(options, name, logs, size, jobs, threads)
    if options.script_only:
        asked = [*asked, *order]
    write_atomically(tasks_file, "".join(json.dumps(vars(task)) + "\n" for task in share).encode())
    write_atomically(script, os.fsencode(job_script(options, asked, tasks_file, ccx)))
    script.chmod(script.stat().st_mode | 0o100)
    write_json(record, array)  # first, so that a kill cannot leave a job that nobody knows
    if options.script_only:
        return array
    try:
        array.job_id = slurm.submit(script, [*asked, *order])  # again, since SBATCH_* would overrule the script
    except slurm.QueueFullError:
        for path in (record, script, tasks_file):
            path.unlink()
        raise
    write_json(record, array)
    return array


def _array_size(options: SlurmOptions) -> int:
    try:
        return slurm.largest_array()
    except SetupError:
        if options.script_only:
            return slurm.USUAL_ARRAY_SIZE
        raise


def look(folder: SweepFolder, open_folders: Collection[str] | None = None) -> QueueView:
    """Ask Slurm, and read the logs, about the tasks of these points, or of all."""
    view = QueueView()
    latest = {
        name: (array, position, digest)
        for array in stored_arrays(folder)
        for position, (name, digest) in enumerate(array.tasks)
        if open_folders is None or name in open_folders
    }
    arrays = {array.name: array for array, _, _ in latest.values()}
    try:
        entries = _queue_entries(arrays.values())
    except SetupError as error:
        entries = {}
        view.trouble = "" if all(array.script_only for array in arrays.values()) else str(error)
    read_log = cache(TaskLog.read)
    submitted = {name: modified(array.file(folder, ".tasks")) for name, array in arrays.items()}
    for name, (array, position, digest) in latest.items():
        index, turn = divmod(position, array.per_task)
        entry = entries.get((array.name, index))
        log = array.file(folder, f"-{index}.log")
        job_id = entry.job_id if entry else array.job_id
        point = Placed(name, digest, f"{job_id}_{index}", turn, submitted[array.name])
        if entry and entry.state not in slurm.ENDED:
            view.add_active(point, entry, read_log(log) if entry.is_running else TaskLog(log.name))
        elif entry or array.job_id:
            recorded_state = "CANCELLED" if index in array.cancelled else ""
            state = entry.state if entry else recorded_state
            view.add_ended(point, state, entry.ended if entry else None, read_log(log), may_be_late=not array.collected)
    return view


def modified(path: Path) -> float:
    """Return when a file was last written, or 0 if it is not there."""
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0


def _queue_entries(arrays: Iterable[Array]) -> dict[tuple[str, int], slurm.QueueEntry]:
    """Ask for each array as the user who submitted it, on the cluster that it went to."""
    names: dict[tuple[str, str | None], list[str]] = {}
    for array in arrays:
        names.setdefault((array.user, array.cluster), []).append(array.name)
    entries: dict[tuple[str, int], slurm.QueueEntry] = {}
    for (user, cluster), wanted in names.items():
        is_usual = user in ("", slurm.own_user()) and cluster in (None, slurm.chosen_cluster())
        entries |= slurm.queue(wanted) if is_usual else slurm.queue(wanted, user, cluster)
    return entries


def mark_collected(folder: SweepFolder, unfinished: set[str]) -> None:
    """Record the arrays that hold none of these points, so that a result which is deleted later is not waited for."""
    for array in stored_arrays(folder):
        if array.job_id and not array.collected and unfinished.isdisjoint(name for name, _ in array.tasks):
            write_json(array.file(folder, ".json"), replace(array, collected=True))


def cancel_arrays(folder: SweepFolder) -> int:
    """Cancel every queued or running task, and return their number. A command that waits submits no more."""
    with suppress(OSError):  # a full disk must not keep the jobs going
        write_atomically(folder.private / _CANCEL_MARK, secrets.token_hex().encode())
    arrays = {array.name: array for array in stored_arrays(folder)}
    active = {task: entry for task, entry in _queue_entries(arrays.values()).items() if entry.state not in slurm.ENDED}
    for cluster in {arrays[name].cluster for name, _ in active}:
        slurm.cancel({entry.job_id for (name, _), entry in active.items() if arrays[name].cluster == cluster}, cluster)
    for name, index in active:
        arrays[name].cancelled.append(index)
    for name in {name for name, _ in active}:
        write_json(arrays[name].file(folder, ".json"), arrays[name])
    return len(active)


def last_cancellation(folder: SweepFolder) -> bytes:
    """Return something that changes whenever the sweep is cancelled."""
    with suppress(FileNotFoundError):
        return (folder.private / _CANCEL_MARK).read_bytes()
    return b""

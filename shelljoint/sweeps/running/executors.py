"""Carries out a plan's missing points, here or on Slurm."""

import shlex
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from shelljoint.model.errors import InputError, SetupError
from shelljoint.model.notices import Notice
from shelljoint.sweeps.plan import TABLE_FILE, Point, Task
from shelljoint.sweeps.running.forecast import disk_warnings, forecast
from shelljoint.sweeps.running.local import run_locally
from shelljoint.sweeps.running.slurm.arrays import forget_arrays, look, stored_arrays
from shelljoint.sweeps.running.slurm.feeding import Feeder
from shelljoint.sweeps.running.slurm.following import await_jobs as await_jobs  # released under this module's name
from shelljoint.sweeps.running.slurm.jobscript import SlurmOptions
from shelljoint.sweeps.running.slurm.queue_view import QueueView
from shelljoint.sweeps.running.survey import Survey
from shelljoint.sweeps.store import Note, SweepFolder
from shelljoint.sweeps.tables.forecast import Forecast
from shelljoint.sweeps.tables.rows import UNDER_WAY, SweepProgress, SweepProgressCallback, read_row
from shelljoint.sweeps.tables.table import write_table

_TABLE_SHARE = 0.02  # of the time, at most, goes to keeping results.csv current
_FED_IN = "They are submitted as room comes, for as long as this command runs."
_LEFT_OUT = (
    "Run the same command later, or without --no-wait, which submits them as room comes; --points-per-task fits more."
)


def active_jobs(
    folder: SweepFolder, tasks: dict[str, Task], *, may_join: bool, kept: Iterable[Point] = ()
) -> QueueView:
    """Return Slurm's view of the folder, having refused a sweep that would work against the jobs in it.

    `kept` are the points that stay in the folder's plan, whether or not they have tasks.
    """
    view = look(folder)
    if view.trouble and _has_unfinished(folder):
        raise SetupError(
            f"Jobs were submitted from {folder.path}, and whether they have ended cannot be told. {view.trouble} "
            "If they have, delete the slurm folder in it."
        )
    digests = {point.folder: point.fingerprint.digest for point in kept if point.fingerprint}
    digests |= {name: task.digest for name, task in tasks.items()}
    same = all(digests.get(name) == view.notes[name].digest for name in view.active)
    if view.active and not (same and may_join):
        raise InputError(
            f"--out: {len(view.active)} points of {folder.path} are in Slurm's queue; wait for them, or run: "
            f"shelljoint cancel {shlex.quote(str(folder.path))}"
        )
    return view


def _has_unfinished(folder: SweepFolder) -> bool:
    names = {name for array in stored_arrays(folder) for name, _ in array.tasks}
    return any(not (folder.path / name / "result.json").exists() for name in names)


def missing(survey: Survey, retry: bool) -> dict[str, int]:
    """Return the place of each point that is to be solved, by folder."""
    return {
        survey.plan.points[i].folder: i
        for i, row in enumerate(survey.rows)
        if row.folder and (not row.final or (retry and row.status != "complete"))
    }


def _to_solve(survey: Survey, tasks: dict[str, Task], retry: bool) -> dict[str, int]:
    """Leave out the points that an earlier sweep planned, since only that knows their cases."""
    return {name: i for name, i in missing(survey, retry).items() if name in tasks}


def outlook(
    survey: Survey, tasks: dict[str, Task], retry: bool, jobs: int | None
) -> tuple[Forecast | None, list[Notice]]:
    """Return what the missing points will take, if there are any, and a warning if that is too much for the disk."""
    waiting = [tasks[name] for name in _to_solve(survey, tasks, retry)]
    if not waiting:
        return None, []
    solved = [row for row in survey.rows if row.folder and row.status == "complete"]
    found = forecast(survey.folder.path, waiting, solved, jobs)
    return found, disk_warnings(found, waiting)


def solve_here(
    survey: Survey,
    tasks: dict[str, Task],
    ccx: str | None,
    jobs: int | None,
    retry: bool,
    report: SweepProgressCallback,
) -> None:
    """Solve the missing points on this machine, and warn as soon as the disk seems likely to fill."""
    folder, plan, rows = survey.folder, survey.plan, survey.rows
    places = _to_solve(survey, tasks, retry)
    state = SweepProgress(len(rows) - len(places), len(rows))
    table_due = 0.0
    at_start = state.done
    warnings: list[Notice] = []

    def watch_disk() -> None:
        solved = state.done - at_start
        if not warnings and solved.bit_count() <= 1:  # before any point, then after 1, 2, 4 and so on
            warnings.extend(outlook(survey, tasks, False, jobs)[1])
            for warning in warnings:
                report(replace(state, notice=warning))

    def update_table() -> None:
        nonlocal table_due
        if (now := time.monotonic()) >= table_due:
            with suppress(OSError), folder.writing():  # a full disk is reported when the sweep ends
                write_table(folder.path / TABLE_FILE, plan, rows)
            table_due = now + (time.monotonic() - now) / _TABLE_SHARE

    def ended(task: Task, note: Note | None) -> None:
        nonlocal state
        i = places[task.folder]
        rows[i] = read_row(folder.path, plan, plan.points[i], note)
        state = replace(state, done=state.done + 1)
        report(replace(state, finished=rows[i]))
        watch_disk()

    def tick(running: list[Task], left: float | None) -> None:
        nonlocal state
        state = replace(state, running=tuple(rows[places[task.folder]].name for task in running), seconds_left=left)
        update_table()
        report(state)

    if places:
        forget_arrays(folder)
    report(state)
    watch_disk()
    run_locally(folder, [tasks[name] for name in places], ccx, jobs, ended, tick)


def submit(
    survey: Survey,
    tasks: dict[str, Task],
    active: dict[str, str],
    options: SlurmOptions,
    ccx: str | None,
    jobs: int | None,
    retry: bool,
) -> list[str]:
    """Submit the missing points that are not in the queue already, and return what was done, in words."""
    places = _to_solve(survey, tasks, retry)
    under_way = {name for name, i in places.items() if name in active or survey.rows[i].status in UNDER_WAY}
    survey.unsent = {name: tasks[name] for name in places if name not in under_way}
    if not survey.unsent:
        return []
    for name in survey.folder.notes().keys() & survey.unsent.keys():
        survey.folder.note(name, None)
    notices = Feeder(survey, options, ccx, jobs).send(after=set(active.values()))
    survey.refresh(list(places.values()))
    if survey.unsent:
        remedy = _FED_IN if options.wait else _LEFT_OUT
        notices.append(f"Slurm's limit on queued jobs leaves no room for {len(survey.unsent)} points. {remedy}")
    return notices

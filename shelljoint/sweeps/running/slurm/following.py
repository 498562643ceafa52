"""Follows a sweep's jobs on Slurm to their end. The jobs that are in the queue do not depend on this."""

import time
from dataclasses import replace

from shelljoint.model.errors import SetupError
from shelljoint.sweeps.running.slurm import queue_view
from shelljoint.sweeps.running.slurm.feeding import Feeder
from shelljoint.sweeps.running.survey import Survey
from shelljoint.sweeps.tables.rows import UNDER_WAY, SweepProgress, SweepProgressCallback, seconds_left

# Every poll costs the whole cluster's controller some work.
FIRST_POLL_SECONDS = 2.0
POLL_GROWTH = 1.5
_LONGEST_POLL_SECONDS = 60.0
_FEEDING_POLL_SECONDS = 10.0  # at most, just after more points were submitted
_MOST_SILENT_POLLS = 20


def await_jobs(survey: Survey, notices: list[str], report: SweepProgressCallback, feeder: Feeder | None = None) -> None:
    """Follow the queue until no point is left in it, or waits for room in it."""
    rows, folders = survey.rows, [point.folder for point in survey.plan.points]
    places = [
        i
        for i, row in enumerate(rows)
        if row.status in UNDER_WAY or (row.status == "pending" and row.folder) or folders[i] in survey.unsent
    ]
    state = SweepProgress(len(rows) - len(places), len(rows))
    since: dict[int, float] = {}
    missed: dict[int, float] = {}  # when Slurm was first seen to have forgotten a point's task
    durations: list[float] = []
    pause = FIRST_POLL_SECONDS
    silent = 0  # successive polls that Slurm has not answered
    stuck = survey.stuck_notices()

    def is_open(i: int) -> bool:
        if rows[i].status in UNDER_WAY or folders[i] in survey.unsent:
            return True
        if folders[i] in survey.queue.forgotten and rows[i].reason == survey.queue.guesses[folders[i]].reason:
            return time.monotonic() - missed.setdefault(i, time.monotonic()) < queue_view.GRACE_SECONDS
        return False

    report(replace(state, notice=" ".join([*notices, *stuck])))
    while places:
        time.sleep(pause)
        pause = min(POLL_GROWTH * pause, _LONGEST_POLL_SECONDS)
        survey.refresh(places)
        if feeder and not survey.queue.trouble and (fed := feeder.top_up(places)):
            pause = min(pause, _FEEDING_POLL_SECONDS)
            report(replace(state, notice=" ".join(fed)))
        silent = silent + 1 if survey.queue.trouble else 0
        if silent > _MOST_SILENT_POLLS:
            raise SetupError(f"{survey.queue.trouble} The jobs go on; `shelljoint collect` gathers them later.")
        if silent:
            continue
        now_stuck = survey.stuck_notices()
        if now_stuck != stuck:
            stuck = now_stuck
            report(replace(state, notice=" ".join(stuck)))
        ended = {i: rows[i] for i in places if not is_open(i)}
        places = [i for i in places if i not in ended]
        since = {i: since.get(i, time.monotonic()) for i in places if rows[i].status == "running"}
        durations += [row.seconds for row in ended.values() if row.seconds]
        ages = [time.monotonic() - start for start in since.values()]
        left = seconds_left(durations, len(places) - len(since), ages, len(since)) if since else None
        state = replace(state, running=tuple(rows[i].name for i in since), seconds_left=left)
        for row in ended.values():
            state = replace(state, done=state.done + 1)
            report(replace(state, finished=row))
        report(state)

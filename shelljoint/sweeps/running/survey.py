"""Reads the state of a whole sweep from its folder and from Slurm."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial

from shelljoint.pipeline.folders import RESULT_FILE
from shelljoint.pipeline.results import UNFINISHED
from shelljoint.sweeps.plan import Plan, Point, Task
from shelljoint.sweeps.running.slurm.arrays import look, modified
from shelljoint.sweeps.running.slurm.queue_view import QueueView
from shelljoint.sweeps.store import Note, SweepFolder
from shelljoint.sweeps.tables.derived import empty_columns
from shelljoint.sweeps.tables.result import SweepResult
from shelljoint.sweeps.tables.rows import Row, known_at, read_row

_STARTED = "It was started and has not finished; it was interrupted, or runs under another scheduler."


@dataclass
class Survey:
    folder: SweepFolder
    plan: Plan
    rows: list[Row]
    queue: QueueView
    unsent: dict[str, Task] = field(default_factory=dict)  # by folder: Slurm has had no room for these yet

    @classmethod
    def take(cls, folder: SweepFolder, plan: Plan, *, live: bool = False) -> "Survey":
        """Read every point. `live` says that a local sweep is running in the folder."""
        survey = cls(folder, plan, [read_row(folder.path, plan, point) for point in plan.points], QueueView())
        survey.refresh([i for i, row in enumerate(survey.rows) if row.status != "complete" and row.folder], live=live)
        return survey

    def refresh(self, places: list[int], *, live: bool = False) -> None:
        """Read these points again. Slurm is asked first, so that a task which ends meanwhile is not taken for lost."""
        points = {i: self.plan.points[i] for i in places}
        self.queue = look(self.folder, {point.folder for point in points.values()})
        notes = self.folder.notes()
        for i, point in points.items():
            self.rows[i] = self._row(point, notes.get(point.folder), live)

    def _row(self, point: Point, own: Note | None, live: bool) -> Row:
        read = partial(read_row, self.folder.path, self.plan, point)
        if verdict := self.queue.notes.get(point.folder):
            return read(verdict)
        is_unfinished = own is not None and own.status == "running"
        if (awaited := self.queue.awaited.get(point.folder)) and (own is None or is_unfinished):
            row, folder = read(), self.folder.path / point.folder
            written = max(modified(folder / RESULT_FILE), modified(folder / UNFINISHED / RESULT_FILE))
            return row if row.status != "pending" and written >= awaited.submitted else read(awaited.note)
        guess = self.queue.guesses.get(point.folder)
        if own and is_unfinished and not live:
            own = guess or Note(own.digest, "pending", _STARTED)
        row = read(own)
        return read(guess) if guess and row.status == "pending" else row

    def stuck_notices(self) -> list[str]:
        counts = Counter(self.queue.stuck.values())
        return [f"Slurm is holding back {count} of the points: {why}." for why, count in counts.items()]

    def rereading_notices(self) -> list[str]:
        """Tell a dry run, which meshes nothing, how many of its pending points may need no solve."""
        pending = (row.folder for row in self.rows if row.status == "pending" and row.folder)
        count = sum((folder / RESULT_FILE).exists() and (folder / "solver").is_dir() for folder in pending)
        words = "Each is read again if it would give the solver the same decks, and solved again if not."
        return [f"Other code or keys have left solves for {count} of the pending points. {words}"] if count else []

    def result(self, *notices: str) -> SweepResult:
        found = [*notices, *self.plan.notices]
        if jobs := sorted(set(self.queue.active.values()), key=int):
            found.append(f"In Slurm's queue: job {', '.join(jobs)}.")
        found += self.stuck_notices()
        if self.queue.trouble:
            found.append(f"Points that are pending may be in Slurm's queue. {self.queue.trouble}")
        if len(solvers := sorted({row.versions["ccx"] for row in self.rows if "ccx" in row.versions})) > 1:
            found.append(f"The points were solved with different versions of CalculiX: {', '.join(solvers)}.")
        if self.plan.columns:
            pairs = zip(self.plan.points, self.rows, strict=True)
            complete = [known_at(self.plan, point, row) for point, row in pairs if row.status == "complete"]
            found += empty_columns(self.plan, complete)
        return SweepResult(self.folder.path, self.plan.name, self.plan.keys, self.rows, found)

"""A sweep's folder: its plan, its locks, and notes on the points that have no result."""

import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

from shelljoint.model.errors import InputError
from shelljoint.model.notices import as_entries
from shelljoint.pipeline.folders import RESULT_FILE, write_atomically
from shelljoint.pipeline.locks import try_lock, wait_for_lock
from shelljoint.pipeline.results import with_notices
from shelljoint.sweeps.plan import OWN_NAMES, PLAN_FILE, SWEEP_FORMAT, Plan, Point
from shelljoint.sweeps.resume import Fingerprint

_PATIENCE_SECONDS = 1.0  # `status` holds the lock for an instant, to see whether it is free


@dataclass(frozen=True)
class Note:
    """What became of the last try at a point that left no result."""

    digest: str
    status: str
    reason: str = ""


class SweepFolder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.private = self.path / ".sweep"

    def refuse_foreign(self) -> None:
        """Raise InputError if a sweep would overwrite files that no sweep made."""
        names = (*OWN_NAMES, RESULT_FILE)
        if (self.path / PLAN_FILE).exists():
            self._stored_plan()
        elif not self.private.exists():
            found = [name for name in names if os.path.lexists(self.path / name)]
            if found:
                raise InputError(f"--out: {self.path} holds {', '.join(found)} but no sweep; choose another folder")

    def refuse_other(self) -> None:
        """Raise InputError unless this is a sweep's folder."""
        self._stored_plan()

    def save(self, plan: Plan) -> None:
        points = [vars(point) | {"notices": as_entries(point.warnings)} for point in plan.points]
        write_json(self.path / PLAN_FILE, vars(plan) | {"points": points})

    def load(self) -> Plan:
        """Raises InputError if this is not a sweep's folder."""
        stored = self._stored_plan()
        try:
            return replace(Plan(**stored), points=[_read_point(point) for point in stored["points"]])
        except (KeyError, TypeError, ValueError, AttributeError):
            raise self._damaged() from None

    def _stored_plan(self) -> dict[str, Any]:
        try:
            stored: dict[str, Any] = json.loads((self.path / PLAN_FILE).read_bytes())
            later = stored["format"] > SWEEP_FORMAT
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{self.path} is not a sweep's folder: it has no {PLAN_FILE}") from None
        except (ValueError, KeyError, TypeError, RecursionError):
            raise self._damaged() from None
        if later:
            raise InputError(f"{self.path / PLAN_FILE}: format {stored['format']} needs a later release of shelljoint")
        return stored

    def _damaged(self) -> InputError:
        return InputError(
            f"{self.path / PLAN_FILE} is damaged, or shelljoint did not write it; move it away and sweep again"
        )

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep other sweeps out. The lock ends with this process, however that ends."""
        with self._open("lock") as lock:
            deadline = time.monotonic() + _PATIENCE_SECONDS
            while not try_lock(lock):
                if time.monotonic() > deadline:
                    raise InputError(f"--out: another sweep is running in {self.path}; wait for it, or stop it")
                time.sleep(0.05)
            yield

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Take turns at writing the table, the plots and the report."""
        with self._open("write-lock") as lock:
            wait_for_lock(lock)
            yield

    def is_claimed(self) -> bool:
        with suppress(OSError), (self.private / "lock").open("rb") as lock:
            return not try_lock(lock, shared=True)
        return False

    def _open(self, name: str) -> IO[bytes]:
        try:
            self.private.mkdir(parents=True, exist_ok=True)
            return (self.private / name).open("ab")
        except OSError as error:
            raise InputError(f"--out: cannot write to {self.path}: {error.strerror}") from None

    def notes(self) -> dict[str, Note]:
        found = {}
        for path in (self.private / "notes").glob("*.json"):
            with suppress(OSError, ValueError, TypeError):
                found[path.stem] = Note(**json.loads(path.read_bytes()))
        return found

    def note(self, folder: str, note: Note | None) -> None:
        """Store or clear a point's note. On a full disk it is lost, and the point then counts as not started."""
        path = self.private / "notes" / f"{folder}.json"
        with suppress(OSError):
            path.unlink(missing_ok=True)
            if note:
                path.parent.mkdir(parents=True, exist_ok=True)
                write_json(path, note)


def _read_point(stored: dict[str, Any]) -> Point:
    fields = with_notices(stored)
    fields.pop("notices", None)
    fingerprint = fields.pop("fingerprint")
    return Point(**fields, fingerprint=fingerprint and Fingerprint(**fingerprint))


def write_json(path: Path, record: object) -> None:
    """Write nested dataclasses, whole or not at all."""
    write_atomically(path, json.dumps(record, default=vars).encode() + b"\n")

"""Writes a folder so that a half-written one never looks finished, and no file of the user's is lost."""

import json
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from shelljoint.model.errors import InputError
from shelljoint.pipeline.locks import try_lock

RESULT_FILE = "result.json"  # moved in last: a folder that has it is whole
_PRIVATE = ".shelljoint"


class Staging:
    """A scratch folder inside the target, whose files replace those of the last run in one short step."""

    def __init__(self, target: Path) -> None:
        self.target = target
        self.path = target / _PRIVATE / "work"
        self._manifest = target / _PRIVATE / "files.json"

    def _owned(self) -> set[str]:
        """Return the files that earlier runs made."""
        try:
            listed = json.loads(self._manifest.read_bytes())
        except (OSError, ValueError):
            try:  # a copy that lost its hidden folder
                listed = [*json.loads((self.target / RESULT_FILE).read_bytes())["provenance"]["files"], RESULT_FILE]
            except (OSError, ValueError, KeyError, TypeError):
                return set()
        root = self.target.resolve()
        return {name for name in listed if isinstance(name, str) and (root / name).resolve().is_relative_to(root)}

    def refuse_foreign(self, names: Collection[str]) -> None:
        """Raise InputError if any of these files is there already and no run made it."""
        owned = self._owned()
        if foreign := sorted(name for name in names if name not in owned and os.path.lexists(self.target / name)):
            raise InputError(
                f"--out: {self.target} holds {', '.join(foreign)}, which shelljoint did not make and will not "
                "overwrite; choose another folder"
            )

    def files(self) -> list[str]:
        return sorted(path.relative_to(self.path).as_posix() for path in self.path.rglob("*") if path.is_file())

    def kept(self, prefixes: tuple[str, ...]) -> list[str]:
        return sorted(name for name in self._owned() if name.startswith(prefixes))

    def commit(self, keep: Collection[str] = ()) -> None:
        """Move the staged files in, and delete the last run's files apart from those in `keep`."""
        new, old = self.files(), self._owned()
        self.refuse_foreign(new)
        for name in new:
            if "/" not in name:
                _flush(self.path / name)
        self._record(old | set(new))
        self._delete((old - set(new) - set(keep)) | (old & {RESULT_FILE}))
        _move(new, self.path, self.target)
        self._record({*new, *keep})

    def hand_over(self, other: "Staging") -> None:
        """Move the staged files to another folder's staging area."""
        _move(self.files(), self.path, other.path)

    def move_earlier(self, folder: Path) -> None:
        """Move the last run's files to a new folder. A user's own files stay."""
        names = [name for name in self._owned() if (self.target / name).is_file()]
        _move(names, self.target, folder)
        (folder / _PRIVATE).mkdir()
        Staging(folder)._record(set(names))

    def remove_earlier(self) -> None:
        self._delete(self._owned())
        self._manifest.unlink(missing_ok=True)

    def _delete(self, names: Collection[str]) -> None:
        for name in sorted(names, key=lambda name: name != RESULT_FILE):
            (self.target / name).unlink(missing_ok=True)
        for folder in sorted({parent for name in names for parent in Path(name).parents[:-1]}, reverse=True):
            with suppress(OSError):
                (self.target / folder).rmdir()

    def _record(self, names: set[str]) -> None:
        write_atomically(self._manifest, json.dumps(sorted(names)).encode())


def _move(names: Collection[str], source: Path, target: Path) -> None:
    for name in sorted(names, key=lambda name: name == RESULT_FILE):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        os.replace(source / name, target / name)


@contextmanager
def staging(target: Path) -> Iterator[Staging]:
    """Lock the target folder and give an empty staging area, which is removed afterwards."""
    try:
        (target / _PRIVATE).mkdir(parents=True, exist_ok=True)
        lock = (target / _PRIVATE / "lock").open("w")
    except OSError as error:
        raise InputError(f"--out: cannot write to {target}: {error.strerror}") from None
    with lock:
        if not try_lock(lock):
            raise InputError(f"--out: another run is writing to {target}")
        stage = Staging(target)
        shutil.rmtree(stage.path, ignore_errors=True)
        stage.path.mkdir()
        try:
            yield stage
        finally:
            shutil.rmtree(stage.path, ignore_errors=True)
            if not stage._manifest.exists():
                shutil.rmtree(target / _PRIVATE, ignore_errors=True)
                with suppress(OSError):
                    target.rmdir()


def write_atomically(path: Path, content: bytes) -> None:
    scratch = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        scratch.write_bytes(content)
        _flush(scratch)
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)


def _flush(path: Path) -> None:
    with path.open("r+b") as file:  # Windows flushes only a file that is open for writing
        os.fsync(file.fileno())

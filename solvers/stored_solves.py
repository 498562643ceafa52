"""Tells whether a stored solve is the one that a model would give, and when it was solved."""

import os
import re
import shutil
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from shelljoint.model.fe import FEModel
from shelljoint.solvers.damping import steady_rows
from shelljoint.solvers.dat import read_history
from shelljoint.solvers.deck import write_deck
from shelljoint.solvers.drives import drives
from shelljoint.solvers.output_files import output_text
from shelljoint.solvers.runner import Watcher, read_record, write_record

READ_FILES = (".inp", ".json", ".dat", ".frd")  # of a solve: its deck, and all that its results are read from

# The cards that hold a model's own numbers. Every release writes them alike, unlike its tolerances and outputs.
_STRUCTURE = ("*NODE", "*ELEMENT", "*ELASTIC", "*PLASTIC", "*SHELL SECTION")
_ACTIONS = ("*BOUNDARY", "*CLOAD", "*EQUATION", "*INITIAL CONDITIONS", "*SURFACE BEHAVIOR", "*FRICTION")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_STAMP = re.compile(rf"1UDATE +(\d+)\.({'|'.join(_MONTHS)})[a-z]*\.(\d+)\s+1UTIME +(\d+):(\d+):(\d+)")


def adopt(stored: Path, model: FEModel, deck: Path, *, strict: bool, watch: Watcher | None) -> bool:
    """Reuse the files of a stored solve in place of `runner.solve`, and tell whether that was possible.

    It is possible if the model gives the same cards, and the solve went at least as far as the watcher would let it.
    """
    if _cards(write_deck(model, strict=strict)) != _cards(output_text(stored)):
        return False
    record = replace(read_record(stored), model=model)
    if watch and (enough := _settling_increment(stored, model, record.increments, watch)):
        if enough < record.increments:
            record = replace(record, ending="settled", explanation="", increments=enough, is_mishap=False)
    elif record.ending == "settled":
        return False
    deck.parent.mkdir(exist_ok=True)
    for path in stored.parent.glob(f"{stored.stem}.*"):
        if path.suffix in (*READ_FILES, ".log", ".sta", ".cvg", ".12d") and path.stem == stored.stem:
            _link(path, deck.with_suffix(path.suffix))
    deck.with_suffix(".json").unlink()  # writing to a link would change the stored record too
    write_record(deck, record)
    return True


def _settling_increment(deck: Path, model: FEModel, increments: int, watch: Watcher) -> int | None:
    """Return after how many increments the watcher stops the solve, if it does."""
    history = read_history(deck.with_suffix(".dat"), model).rows(slice(increments))
    for count in range(1, len(history.times) + 1):
        steady = steady_rows(model, history.times[:count])
        if count - 1 in steady and watch(history.rows(steady)):
            return count
    return None


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # this file system has no hard links
        shutil.copy2(source, target)


def _cards(deck: str) -> list[str]:
    """Return each keyword's line with its data, without the comments."""
    return re.split(r"\n(?=\*)", re.sub(r"(?m)^\*\*.*\n?", "", deck).strip())


def is_deck_of_its_model(deck: Path) -> bool:
    """Tell whether a deck of any release has the mesh, steels, supports and loads of the model stored beside it."""
    model = read_record(deck).model
    stored, expected = _cards(output_text(deck)), _cards(write_deck(model))
    if drives(model) and not re.search(r"(?m)^\*\* drive$", output_text(deck)):
        # Release 0.1 applied these loads without springs, so only its mesh and steels can be compared.
        end = next(place for place, card in enumerate(expected) if card.startswith("*NSET"))
        stored, expected = stored[:end], expected[:end]
    return _with_numbers(stored) == _with_numbers(expected)


def _with_numbers(cards: list[str]) -> list[str]:
    return [card for card in cards if re.split(r"[,\n]", card, maxsplit=1)[0].upper() in _STRUCTURE + _ACTIONS]


def clock_at_solve(deck: Path) -> datetime | None:
    """Return the time that CalculiX wrote into its results. It is the machine's local time, labelled as UTC."""
    try:
        with deck.with_suffix(".frd").open(encoding="latin-1") as file:
            stamp = _STAMP.search(file.read(4000))
        if stamp is None:
            return None
        day, month, year, hour, minute, second = stamp.groups()
        return datetime(int(year), _MONTHS.index(month) + 1, int(day), int(hour), int(minute), int(second), tzinfo=UTC)
    except (OSError, ValueError):
        return None

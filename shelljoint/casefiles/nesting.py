"""Refuses keys and tables that are nested far more deeply than any case's, before they cost time or memory.

tomllib's memory grows with the square of a key's levels, and Python's stack ends at about a thousand.
"""

import re
from collections.abc import Mapping
from itertools import accumulate

from shelljoint.model.errors import InputError

MAX_LEVELS = 32

_SHOWN = 40  # characters of a key
_TOO_DEEP = f"is nested too deeply, by more than {MAX_LEVELS} levels"
# No closing quote is required, so that a text without one is still scanned only once.
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MAX_LEVELS}}}")
_BRACKETS = {"[": 1, "{": 1, "]": -1, "}": -1}


def too_deep(key: object) -> InputError:
    text = str(key)
    return InputError(f"{text[:_SHOWN]}{'...' * (len(text) > _SHOWN)}: it {_TOO_DEEP}")


def refuse_deep_toml(text: str, source: object) -> None:
    """Raise InputError if TOML has a key of too many dotted levels, or too many brackets inside one another."""
    if sum(map(text.count, ".[{")) < MAX_LEVELS:
        return
    bare = _TEXT_OR_COMMENT.sub(_placeholder, text)
    if key := _DEEP_KEY.search(bare):
        line = bare.count("\n", 0, key.start())
        start = text.split("\n", line + 1)[line].strip()[:_SHOWN]
        raise InputError(f"{source}, line {line + 1}: a key {_TOO_DEEP}\n  {start}...")
    depths = accumulate(_BRACKETS[bracket] for bracket in re.findall(r"[][{}]", bare))
    if any(depth > MAX_LEVELS for depth in depths):
        raise InputError(f"{source}: its brackets are nested too deeply, by more than {MAX_LEVELS} levels")


def _placeholder(found: re.Match[str]) -> str:
    """Drop a comment, or replace a string by one word, since it may be part of a key. Line numbers are kept."""
    return "" if found[0].startswith("#") else "text" + "\n" * found[0].count("\n")


def refuse_deep_tables(tables: object) -> None:
    """Raise InputError if a table has a key of too many levels, or a value that is nested too deeply or in itself."""
    for key, value in tables.items() if isinstance(tables, Mapping) else ():
        if (isinstance(key, str) and key.count(".") >= MAX_LEVELS) or _is_deep(value):
            raise too_deep(key)


def _is_deep(value: object) -> bool:
    level = [value]
    for _ in range(MAX_LEVELS):
        # By identity, since a table that holds itself twice would double at every level.
        holders = {id(item): item for item in level if isinstance(item, dict | list | tuple | Mapping)}
        if not holders:
            return False
        level = [item for held in holders.values() for item in (held.values() if isinstance(held, Mapping) else held)]
    return True

"""What every catalogue returns, and how names are compared."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches


@dataclass(frozen=True)
class Entry:
    """The numbers of one name, by the keys of a case file and in its units."""

    name: str  # in its usual spelling
    source: str
    fixed: Mapping[str, float]  # a case that gives another value contradicts the name
    usual: Mapping[str, float] = field(default_factory=dict)  # a case may give its own


def compact(name: str) -> str:
    """Return a name in capitals and without spaces, with decimal points and X for each sign of multiplication."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", unicodedata.normalize("NFKC", name).upper())
    text = re.sub(r"(?<=\d)\s+(?=\d)|[×*]", "X", text)
    return re.sub(r"[\s_\-–]", "", text)


def near_names(name: str, names: Iterable[str]) -> str:
    """Return the "did you mean" that ends an error message, or "" if no name is similar."""
    by_spelling = {compact(known): known for known in names}
    return did_you_mean(by_spelling[near] for near in get_close_matches(compact(name), by_spelling, 3, 0.7))


def did_you_mean(names: Iterable[str]) -> str:
    quoted = " or ".join(f'"{name}"' for name in names)
    return f"did you mean {quoted}?" if quoted else ""

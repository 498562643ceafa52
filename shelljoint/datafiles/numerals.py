"""Numbers as spreadsheets write them, with either decimal mark and with or without grouped thousands."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

_GROUP_MARKS = " \u00a0\u202f\u2009'’"
_SPELLINGS = {
    mark: re.compile(
        rf"[+\-−]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_GROUP_MARKS}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+\-−]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_TO_PYTHON = {
    mark: str.maketrans({mark: ".", "−": "-"} | dict.fromkeys(other + _GROUP_MARKS)) for mark, other in (".,", ",.")
}
_FROM_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")


def is_numeral(text: str) -> bool:
    """Say whether `text` is a number under either decimal mark."""
    return any(spelling.fullmatch(text) for spelling in _SPELLINGS.values())


def respelled(text: str) -> str:
    """Return the usual spelling of a number with full-width digits, or of (60) or 60-. Other text is unchanged."""
    narrow = text.translate(_FROM_FULL_WIDTH)
    if negative := re.fullmatch(r"\(([^+-].*)\)|([^+-].*)-", narrow):
        narrow = f"-{negative[1] or negative[2]}"
    return narrow if is_numeral(narrow) else text


def has_decimal_commas(items: str) -> bool:
    """Say whether the spacing of a list, as in "5,6, 6,3" or "5,6 7", shows that its bare commas are decimal marks."""
    groups = re.split(r",\s+|\s+", items.strip())
    are_numbers = all(re.fullmatch(r"[-+]?\d+(,\d+)?", group) for group in groups)
    return are_numbers and len(groups) > 1 and any("," in group for group in groups)


@dataclass(frozen=True)
class Numerals:
    """How one file writes its numbers. Only a cell such as 1,234 depends on it: the rest read one way."""

    decimal_mark: str | None = "."  # None where the file does not show it
    groups_thousands: bool = False
    is_shown: bool = False  # a cell such as 0.5 shows the decimal mark, which is otherwise only the usual one

    @classmethod
    def learn(cls, cells: Iterable[str], usual_mark: str | None) -> "Numerals":
        """Take the style from the cells that read only one way; `usual_mark` holds if there are none."""
        marks, grouped = set(), False
        for cell in cells:
            if "." not in cell and "," not in cell:
                continue
            fits = _marks_that_fit(cell)
            if len(fits) == 1:
                marks.add(fits[0])
                thousands_mark = "," if fits[0] == "." else "."
                grouped = grouped or thousands_mark in cell
        if len(marks) == 1:
            return cls(marks.pop(), grouped, is_shown=True)
        return cls(None if marks else usual_mark, grouped, is_shown=False)

    def may_group_thousands(self, text: str) -> bool:
        """Say whether a number such as 1.250 is read with a decimal mark only because that is usual."""
        return not self.is_shown and len(_marks_that_fit(text)) > 1 and any(mark in text for mark in ".,")

    def parse(self, text: str) -> float:
        """Return the finite number that `text` spells.

        Raises:
            ValueError: it is not a number, or the file leaves it ambiguous.
        """
        readings = {mark: float(text.translate(_TO_PYTHON[mark])) for mark in _marks_that_fit(text)}
        values = sorted(set(readings.values()), key=abs)
        if not values or not math.isfinite(values[-1]):
            raise ValueError(f'"{text[:40]}" is not a number' if text else "the cell is empty")
        if len(values) == 1:
            return values[0]
        if self.decimal_mark and (self.decimal_mark in text or self.groups_thousands):
            return readings[self.decimal_mark]
        raise ValueError(
            f'"{text}" could mean {values[0]:g} or {values[1]:g}; '
            "write the file with one decimal mark and no thousands separators"
        )


def _marks_that_fit(text: str) -> list[str]:
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]

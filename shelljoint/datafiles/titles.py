"""The units that a table's title or remarks state for the columns whose headers state none."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from shelljoint.datafiles import units

# Spellings that are accepted only in a title. STAAD.Pro shortens its units to three or four letters.
_SPELLED_OUT = {
    spelling: unit
    for unit, spellings in {
        "kN": "kns kilonewton kilonewtons кн",
        "N": "newt newton newtons",
        "MN": "mns meganewton meganewtons",
        "daN": "dns decanewton decanewtons",
        "kgf": "kgs kilogram kilograms kilogramme kilogrammes kilogramm kilogramos quilogramas kilopond kilos кгс",
        "tf": "toneladas tonnen tonnellate тс",
        "ton": "tn mt 吨",
        "lbf": "poun pound pounds",
        "kip": "kilopound kilopounds",
        "m": "met mete meter meters metre metres metro metros metri",
        "dm": "dme",
        "cm": "cms centimeter centimeters centimetre centimetres",
        "mm": "mms millimeter millimeters millimetre millimetres",
        "ft": "feet foot",
        "in": "inch inches",
    }.items()
    for spelling in spellings.split()
}
# These are also words, symbols or the names of joints, so they count only where a unit is expected.
_EVERYDAY = {"n", "t", "k", "m", "in", "met", "metro", "foot", "dan", "kp", "mp", "tf", "tm", "nm", "mn", "mil", "um"}
_EVERYDAY |= {"ton", "tn", "mt", "pa", "newton"}
_BEFORE_A_UNIT = re.compile(r"(?:[(\[{=:\"]|\b(?:in|en|em))\s*$", re.IGNORECASE)
_AFTER_A_UNIT = re.compile(r"\s*(?:$|[^\w\s-]|-\s|(?:and|und|et|y|e|en|for|unless|except)\b)", re.IGNORECASE)
_BETWEEN_TWO_UNITS = re.compile(r"[\s,;/&*·.×_-]*(?:(?:and|und|et|y|e|en)\s+)?", re.IGNORECASE)
_AFTER_A_NUMBER = re.compile(r"(?<![^\W\d])\d[\d.,]* ?$")
_AFTER_A_SCALE = re.compile(
    r"(?:(?:\b(?:x|in|en|em|of)|[×*(\[])\s*1[0,. ]*0|10\s*(?:\^|\*\*)\s*-?\d|10³|1e\d)\s*$", re.I
)
_TOKEN = re.compile(r"[^\W\d_]+(?:/[^\W\d_]+\^?[23²³]|[^\W_]*)")
_AFTER_A_SYMBOL = re.compile(r"\s*[(\[]|\s+(?:in|en|em)\b")  # as N is in "N [kN]"
_SCALES = re.compile(r"\bthousands\b|(?:\bx|[×*])\s*10|10³|10\^", re.IGNORECASE)
_THOUSANDFOLD = re.compile(r"[^\W\d](?: ?×|[ (\[]+[x×]) ?(?:1[,. ]?000\b|10³|10\^)|\bin thousands\b")
_UNIT = "(?:currunit|unit|unidade?|unit[eéaà]|einheit|eenheid|eenheden)(?:e?s|en)?"
# "Units: ...", "All units are", "US units" and STAAD's "UNIT METER KN", but neither "Unit 3" nor "Housing units".
_ABOUT_UNITS = re.compile(
    rf"(?i:\b{_UNIT}(?: system| used)? ?[:=(\[]|\bunits (?:are|in)\b|^\W*units\b)|^\W*UNIT [A-Z]"
    r"|(?i:\b(?:imperial|english|metric|customary|mks|fps|us|si) units\b)"
)
_NEAR = 40  # the number of characters on each side of a unit that are examined as its context
_QUANTITIES = ("load", "moment", "displacement", "stress", "rotation")
_WITHOUT_LENGTH = ("rotation", "time")


class _Mention(NamedTuple):
    unit: str
    quantity: str
    start: int
    end: int


class TitleUnit(NamedTuple):
    unit: str
    line: str  # that states it
    is_certain: bool = True


@dataclass(frozen=True)
class TitleUnits:
    """What the text around a table says of its units.

    Example:
        >>> TitleUnits.read("ALL UNITS ARE -- KG   METE").of("Nmm").unit
        'KG-m'
    """

    stated: dict[str, list[TitleUnit]]  # by quantity
    doubts: list[str]  # the lines that speak of units in a way that is not understood

    @classmethod
    def read(cls, text: str) -> "TitleUnits":
        stated: dict[str, list[TitleUnit]] = {quantity: [] for quantity in _QUANTITIES}
        products, doubts = [], []
        for line in (" ".join(line.split()) for line in text.splitlines()):
            mentions = list(_statements(line))
            if _is_doubtful(line, mentions):
                doubts.append(line)
                continue
            for mention in mentions:
                stated[mention.quantity].append(TitleUnit(mention.unit, line))
            # A program that works in kN and mm has its moments in kN·mm, but a person who writes so may mean kNm.
            products += [
                TitleUnit(f"{force.unit}-{length.unit}", line, units.plain(length.unit) != "mm")
                for force, length in _pairs(line, mentions)
            ]
        return cls(stated | {"moment": stated["moment"] or products}, doubts)

    def __bool__(self) -> bool:
        return bool(self.doubts) or any(self.stated.values())

    def of(self, own: str) -> TitleUnit | None:
        """Return the unit of a column that would otherwise be in `own`, or None if the text leaves it so.

        Raises:
            ValueError: the text does not settle it.
        """
        quantity = units.quantity_of(own) or ""
        found = self.stated.get(quantity, [])
        if quantity not in ("load", "moment"):
            # Forces are pasted from a frame program under its title, but sizes and strengths are typed beside them.
            _refuse_others(found, own)
            if not found and quantity not in _WITHOUT_LENGTH:
                _refuse_others(self.stated["displacement"], "mm")
            return None
        if self.doubts:
            raise ValueError(f'the units that "{self.doubts[0][:80]}" speaks of are not clear')
        if not found:
            _refuse_others(self.stated["load"], "N")
            _refuse_others(self.stated["moment"], "Nmm")
            return None
        if other := next((other for other in found if units.ratio(other.unit, found[0].unit) != 1), None):
            raise ValueError(f"the text around the table names both {found[0].unit} and {other.unit}")
        return found[0]


def _refuse_others(found: list[TitleUnit], own: str) -> None:
    if other := next((other for other in found if units.ratio(other.unit, own) != 1), None):
        raise ValueError(f'"{other.line[:80]}" names {other.unit}, which leaves the unit of this column in doubt')


def _mentions(line: str) -> Iterator[_Mention]:
    for token in _TOKEN.finditer(line):
        unit = _SPELLED_OUT.get(token[0].casefold(), token[0])
        quantity = "load" if units.is_some_ton(unit) else units.quantity_in(_QUANTITIES, unit)
        if quantity:
            yield _Mention(unit, quantity, *token.span())


def _pairs(line: str, mentions: list[_Mention]) -> Iterator[tuple[_Mention, _Mention]]:
    """Yield each force and length that stand side by side, as in "kN, m", "kip-ft" or "METER KNS"."""
    for one, other in pairwise(mentions):
        if _BETWEEN_TWO_UNITS.fullmatch(line[one.end : other.start]):
            if (one.quantity, other.quantity) == ("load", "displacement"):
                yield one, other
            elif (one.quantity, other.quantity) == ("displacement", "load"):
                yield other, one


def _statements(line: str) -> Iterator[_Mention]:
    """Yield the units that a line gives to the table, and not those of an amount, as in "Crane of 50 kN"."""
    is_about_units = bool(_ABOUT_UNITS.search(line))
    mentions = [mention for mention in _mentions(line) if not _is_preposition(line, mention)]
    paired = {mention for pair in _pairs(line, mentions) for mention in pair}
    for mention in mentions:
        before, word, after = _around(line, mention)
        is_per_length = re.match(r"/(?:[cm]?m|ft|in)\b", after, re.IGNORECASE)  # a line load
        is_amount = _AFTER_A_NUMBER.search(before) and not _AFTER_A_SCALE.search(before) and mention not in paired
        if (is_per_length or is_amount) and not is_about_units:
            continue
        is_introduced = bool(_BEFORE_A_UNIT.search(before))
        is_symbol = _AFTER_A_SYMBOL.match(after) and not is_introduced
        is_expected = (is_about_units or is_introduced or line == word) and _AFTER_A_UNIT.match(after) and not is_symbol
        if word.casefold() not in _EVERYDAY or mention in paired or is_expected:
            yield mention


def _around(line: str, mention: _Mention) -> tuple[str, str, str]:
    _, _, start, end = mention
    return line[max(start - _NEAR, 0) : start], line[start:end], line[end : end + _NEAR]


def _is_preposition(line: str, mention: _Mention) -> bool:
    """Tell "Forces in kN" from "kip, in", "kip-in" and "in-lb". SAP2000 ends its units with C or F."""
    _, word, after = _around(line, mention)
    return word.casefold() == "in" and bool(re.match(r" (?![CF]$)[\w(\[]", after))


def _is_doubtful(line: str, mentions: list[_Mention]) -> bool:
    """Tell whether a line scales its units, names an ambiguous ton, or speaks of units without naming them."""
    if actions := [mention for mention in mentions if mention.quantity in ("load", "moment")]:
        follows_a_number = any(_AFTER_A_NUMBER.search(_around(line, action)[0]) for action in actions)
        return follows_a_number or bool(_SCALES.search(line)) or any(units.is_some_ton(a.unit) for a in actions)
    is_in_own_units = bool(mentions) and all(units.plain(mention.unit) in ("mm", "mpa", "deg") for mention in mentions)
    return bool(_ABOUT_UNITS.search(line) and not is_in_own_units) or bool(_THOUSANDFOLD.search(line))

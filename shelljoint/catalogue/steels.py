"""Structural steels: the least yield and tensile strengths that their product standards allow at each thickness."""

import re
from typing import Literal, NamedTuple

from shelljoint.catalogue.entries import Entry, compact, near_names
from shelljoint.model.errors import InputError

TubeShape = Literal["round", "rectangular"]


class _Grade(NamedTuple):
    standard: str
    thicknesses: tuple[float, ...]  # mm, up to which each step holds
    fy: tuple[float, ...]
    fu: tuple[float, ...]
    E: float | None = None


_TO_100 = (16, 40, 63, 80, 100)
_TO_200 = (*_TO_100, 150, 200)
_NON_ALLOY_S460 = _Grade("EN 10025-2", _TO_100, (460, 440, 420, 400, 390), (550,) * 5)
_GRADES = {
    "S235": _Grade("EN 10025-2", _TO_200, (235, 225, 215, 215, 215, 195, 185), (360,) * 5 + (350, 340)),
    "S275": _Grade("EN 10025-2", _TO_200, (275, 265, 255, 245, 235, 225, 215), (410,) * 5 + (400, 380)),
    "S355": _Grade("EN 10025-2", _TO_200, (355, 345, 335, 325, 315, 295, 285), (470,) * 5 + (450, 450)),
    "S450": _Grade("EN 10025-2", _TO_100, (450, 430, 410, 390, 380), (550,) * 5),
    **dict.fromkeys(("S460JR", "S460J0", "S460J2", "S460K2"), _NON_ALLOY_S460),
    "S275N": _Grade("EN 10025-3", _TO_100, (275, 265, 255, 245, 235), (370,) * 5),
    "S355N": _Grade("EN 10025-3", _TO_100, (355, 345, 335, 325, 315), (470,) * 5),
    "S420N": _Grade("EN 10025-3", _TO_100, (420, 400, 390, 370, 360), (520,) * 5),
    "S460N": _Grade("EN 10025-3", _TO_100, (460, 440, 430, 410, 400), (540,) * 5),
    "S275M": _Grade("EN 10025-4", _TO_100, (275, 265, 255, 245, 245), (370, 370, 360, 350, 350)),
    "S355M": _Grade("EN 10025-4", _TO_100, (355, 345, 335, 325, 325), (470, 470, 450, 440, 440)),
    "S420M": _Grade("EN 10025-4", _TO_100, (420, 400, 390, 380, 370), (520, 520, 500, 480, 470)),
    "S460M": _Grade("EN 10025-4", _TO_100, (460, 440, 430, 410, 400), (540, 540, 530, 510, 500)),
    "S420": _Grade("the lesser of EN 10025-3 and -4", _TO_100, (420, 400, 390, 370, 360), (520, 520, 500, 480, 470)),
    "S460": _Grade("the lesser of EN 10025-3 and -4", _TO_100, (460, 440, 430, 410, 400), (540, 540, 530, 510, 500)),
    "S275MH": _Grade("EN 10219-1", (16, 40), (275, 265), (360, 360)),
    "S355MH": _Grade("EN 10219-1", (16, 40), (355, 345), (450, 450)),
    "S420MH": _Grade("EN 10219-1", (16, 40), (420, 400), (500, 500)),
    "S460MH": _Grade("EN 10219-1", (16, 40), (460, 440), (530, 530)),
    "S460Q": _Grade("EN 10025-6", (50, 100, 150), (460, 440, 400), (550, 550, 500)),
    "S690Q": _Grade("EN 10025-6", (50, 100, 150), (690, 650, 630), (770, 760, 710)),
    "S250GD": _Grade("EN 10346", (6,), (250,), (330,)),
    "S280GD": _Grade("EN 10346", (6,), (280,), (360,)),
    "S320GD": _Grade("EN 10346", (6,), (320,), (390,)),
    "S350GD": _Grade("EN 10346", (6,), (350,), (420,)),
    "A36": _Grade("ASTM A36", (200,), (250,), (400,), 200_000),
    "A572-50": _Grade("ASTM A572", (100,), (345,), (450,), 200_000),
    "A992": _Grade("ASTM A992", (200,), (345,), (450,), 200_000),
    # The edition of 2021 raised round tubes to the strength of rectangular ones.
    "A500-B": _Grade("ASTM A500 before 2021, round tube", (25.4,), (290,), (400,), 200_000),
    "A500-C": _Grade("ASTM A500 before 2021, round tube", (25.4,), (315,), (425,), 200_000),
}
# What a name means on a tube, up to these thicknesses. Cold-formed S420 and S460 have a lower fu than their plates.
_ROUND_TUBES = {name: _GRADES[f"{name}MH"]._replace(standard=f"as {name}MH of EN 10219-1") for name in ("S420", "S460")}
_TUBES: dict[TubeShape | None, dict[str, _Grade]] = {
    None: {},
    "round": _ROUND_TUBES,
    "rectangular": {
        **_ROUND_TUBES,
        "A500-B": _Grade("ASTM A500, rectangular tube", (25.4,), (315,), (400,), 200_000),
        "A500-C": _Grade("ASTM A500, rectangular tube", (25.4,), (345,), (425,), 200_000),
    },
}
_BY_SPELLING = {compact(name): name for name in _GRADES} | {"S690": "S690Q", "S460JO": "S460J0"}
# What a full name adds without changing the strengths: toughness, H for a tube, the delivery condition, a coating.
_FULL_NAMES = (
    r"(S460(?:JR|J0|JO|J2|K2))(?:\+(?:N|AR|M))?",
    r"(S\d{3})(?:JR|J0|JO|J2|K2)?H?(?:\+(?:N|AR|M))?",
    r"(S\d{3}N)L?H?",
    r"(S\d{3}M)L?",
    r"(S\d{3}M)L?(H)",
    r"(S\d{3}Q)(?:L1?)?",
    r"(S\d{3}GD)(?:\+[A-Z]+\d*)?",
    r"(?:ASTM)?(A\d+[BC]?)",
)


def grade_named(name: str) -> str | None:
    """Return the usual spelling of a grade, "S355" for "s 355 J2H", or None if it is not one."""
    spelling = re.sub(r"GR(ADE|\.)?", "", compact(name))
    cores = ("".join(match.groups()) for pattern in _FULL_NAMES if (match := re.fullmatch(pattern, spelling)))
    return _BY_SPELLING.get(next(cores, ""))


def near_grades(name: str) -> str:
    """Return the question that ends the refusal of a misspelt grade, or "" if it is like none."""
    return near_names(name, _GRADES)


def steel(name: str, thickness: float, tube: TubeShape | None = None) -> Entry:
    """Return fy and fu of a grade at a thickness in mm. `tube` is the part's shape, if it is a hollow section.

    Raises:
        InputError: there is no such grade, or it has no step for that thickness.
    """
    if (known := grade_named(name)) is None:
        raise InputError(f'"{name}" is not a known steel; {near_grades(name) or "choose from " + ", ".join(_GRADES)}')
    as_tube = _TUBES[tube].get(known)
    grade = as_tube if as_tube and thickness <= as_tube.thicknesses[-1] else _GRADES[known]
    step = next((i for i, most in enumerate(grade.thicknesses) if thickness <= most), None)
    if step is None:
        raise InputError(f"{known} is listed up to {grade.thicknesses[-1]:g} mm, not {thickness:g}; give its fy")
    over = f"over {grade.thicknesses[step - 1]:g} and " if step else ""
    source = f"{grade.standard}, for {over}up to {grade.thicknesses[step]:g} mm"
    usual = {"fu": grade.fu[step]}
    if grade.E:
        usual["E"] = grade.E
    return Entry(known, source, {"fy": grade.fy[step]}, usual)

"""Tubes and cold-formed channels, whose names spell their dimensions."""

import re

from shelljoint.catalogue.american_tubes import american_tube
from shelljoint.catalogue.entries import Entry, compact
from shelljoint.model.errors import InputError
from shelljoint.model.sections.tube_properties import Finish

_SHAPES = {
    **dict.fromkeys(("CHS", "Ø", "⌀", "Φ", "D", "RO", "ROR", "KHP", "TC"), "CHS"),
    **dict.fromkeys(("SHS", "QRO", "QHP", "TQ"), "SHS"),
    **dict.fromkeys(("RHS", "RRO", "RHP", "TR"), "RHS"),
}
_FINISHES: dict[str, Finish] = {"CF": "cold-formed", "HF": "hot-finished"}
_NAME = re.compile(r"([^\d.]*)((?:\d+(?:\.\d+)?[X/]){1,3}\d+(?:\.\d+)?)(?:MM)?(\D*)")
_WHOLE_DIAMETERS = {273, 457, 508, 610, 711, 762, 813, 914, 1016, 1067, 1168, 1219}  # which no square tube has
_SOURCE = "as its name says"


def tube(name: str) -> Entry:
    """Return a hollow section. A rectangle's first dimension is its depth, in the plane of the joint.

    Raises:
        InputError: the name is not that of a tube.
    """
    if "HSS" in compact(name):
        return american_tube(name)
    letters, sizes = _parts(name)
    letters, mark = _without_mark(letters)
    shape = _SHAPES.get(letters)
    if not letters and len(sizes) == 2:
        if sizes[0].is_integer() and sizes[0] not in _WHOLE_DIAMETERS:
            raise InputError(
                f'"{name}" could be round or square; write "CHS {_spelled(sizes)}" or "SHS {_spelled(sizes)}"'
            )
        shape = "CHS"
    elif not letters and len(sizes) == 3:
        shape = "SHS" if sizes[0] == sizes[1] else "RHS"
    if shape == "SHS" and len(sizes) == 3 and sizes[0] == sizes[1]:
        sizes = sizes[1:]
    usual = f"{mark}{shape} {_spelled(sizes)}"
    match shape, sizes:
        case "CHS", [diameter, thickness]:
            return Entry(usual, _SOURCE, {"diameter": diameter, "thickness": thickness})
        case "SHS", [width, thickness]:
            return Entry(usual, _SOURCE, {"depth": width, "width": width, "thickness": thickness})
        case "RHS", [depth, width, thickness]:
            return Entry(usual, _SOURCE, {"depth": depth, "width": width, "thickness": thickness})
    in_mm = 'in mm as "CHS 168.3x6.3", "SHS 150x6" or "RHS 200x100x8"'
    raise InputError(f'"{name}" is not a tube; write it {in_mm}, or in inches as "HSS6x6x1/4"')


def finish_of(name: str) -> Finish | None:
    """Return how a tube was made, if its name says so."""
    return "a500" if "HSS" in compact(name) else _FINISHES.get(_without_mark(_parts(name)[0])[1])


def _without_mark(letters: str) -> tuple[str, str]:
    """Return the letters of a tube's shape, and the CF or HF that stands before or after them."""
    mark = next((mark for mark in _FINISHES if letters.startswith(mark) or letters.endswith(mark)), "")
    return letters.replace(mark, "", 1), mark


def channel(name: str) -> Entry:
    """Return a plain or lipped channel, named by its web, flange, lip and thickness.

    Raises:
        InputError: the name is not that of a channel.
    """
    letters, sizes = _parts(name)
    if letters in ("", "U", "UE", "C"):
        match sizes:
            case [web, flange, thickness] if letters != "UE":
                numbers = {"web": web, "flange": flange, "lip": 0.0, "thickness": thickness}
                return Entry(f"U {_spelled(sizes)}", _SOURCE, numbers)
            case [web, flange, lip, thickness]:
                numbers = {"web": web, "flange": flange, "lip": lip, "thickness": thickness}
                return Entry(f"C {_spelled(sizes)}", _SOURCE, numbers)
    raise InputError(f'"{name}" is not a cold-formed channel; write it in mm as "U 100x50x2" or "C 100x50x17x2"')


def _parts(name: str) -> tuple[str, list[float]]:
    """Return a name's letters, which may stand before or after its dimensions, and the dimensions."""
    match = _NAME.fullmatch(compact(name))
    if not match:
        return "", []
    before, dimensions, after = match.groups()
    return before + after, [float(size) for size in re.split("[X/]", dimensions)]


def _spelled(sizes: list[float]) -> str:
    return "x".join(f"{size:g}" for size in sizes)

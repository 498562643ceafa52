"""A flanged splice as two tubes along x, each on its plate. A moment about z opens the side at +y."""

from collections.abc import Iterator

from shelljoint.model.kinds.flange import Flange
from shelljoint.pipeline.templates import fasteners
from shelljoint.pipeline.templates.fasteners import Tables

SIDES = ("left", "right")
_RIB_MARGIN = 5.0  # mm from the toe of a rib's weld to the plate's edge


def tables(case: Flange) -> Tables:
    load, member = case.load, fasteners.tube(case.tube, "tube") | {"weld": case.weld.size}
    plate = {"thickness": case.plate.thickness, "material": "plate"} | _outline(case)
    bolts = fasteners.bolt(case.bolts) | _places(case) | {"pretension": case.bolts.pretension or 0.0}
    return {
        "materials": {name: fasteners.steel(part.fy, part.fu) for name, part in _steels(case).items()},
        "members": {
            side: member | {"angle": angle, "on": f"{side} plate"} for side, angle in zip(SIDES, (180, 0), strict=True)
        },
        "end_plates": {"left plate": plate | {"against": "right plate"}, "right plate": plate},
        "stiffeners": {f"{side} ribs": _ribs(case, side) for side in SIDES if case.ribs},
        "bolts": {"the flange": bolts | {"through": ["left plate", "right plate"]}},
        "loads": {"given": {"right": {"N": load.tension, "Mz": -case.modelled_moment}}},
    }


def _steels(case: Flange) -> Tables:
    return {"tube": case.tube, "plate": case.plate}


def _reach(case: Flange) -> float:
    return case.bolts.e1 + (case.bolts.e2 or case.bolts.e1)


def _outline(case: Flange) -> Tables:
    """A plate with two rows has room across them for the weld, or for half a pitch beyond the last bolt."""
    bolts, tube = case.bolts, case.tube
    if bolts.sides != 2:
        return {"overhang": _reach(case)}
    beyond = max(case.weld.size + _RIB_MARGIN, (bolts.count / 2 * (bolts.pitch or 0.0) - tube.h) / 2)
    return {"width": tube.b + 2 * _reach(case), "above": beyond, "below": beyond}


def _places(case: Flange) -> Tables:
    bolts, tube = case.bolts, case.tube
    if tube.circular:
        return {"circle": tube.b + 2 * bolts.e1, "count": bolts.count} | ({"turn": 0} if case.ribs else {})

    def row(count: int) -> list[float]:
        return [(number - (count - 1) / 2) * (bolts.pitch or 0.0) for number in range(count)]

    pairs = bolts.count // 2
    if bolts.sides == 2:
        beside = pairs
    else:  # the faces share the bolts in proportion to their sizes, and each has at least one
        in_proportion = round(pairs * tube.h / (tube.b + tube.h))
        beside = min(max(in_proportion, 1), pairs - 1)
    at = [[side * (tube.b / 2 + bolts.e1), y] for y in row(beside) for side in (-1, 1)]
    return {"at": at + [[x, side * (tube.h / 2 + bolts.e1)] for x in row(pairs - beside) for side in (-1, 1)]}


def _ribs(case: Flange, side: str) -> Tables:
    ribs = case.ribs
    assert ribs
    return {
        "shape": "rib",
        "on": [side, f"{side} plate"],
        "thickness": ribs.thickness,
        "height": ribs.height,
        "width": _reach(case) - ribs.weld - _RIB_MARGIN,
        "around": [360 * (number + 0.5 * case.tube.circular) / ribs.count for number in range(ribs.count)],
        "weld": ribs.weld,
        "material": "plate",
    }


def assumptions(case: Flange) -> Iterator[str]:
    yield "Both sides of the splice are modelled, with equal tubes and solid plates, so no neutral axis is assumed."
    if case.tube.circular and case.ribs:
        yield (
            "The first bolt is in line with the tube's extreme tension fibre. The first rib is half the ribs' spacing "
            "from that fibre."
        )
    elif case.tube.circular:
        yield "The first bolt is half a pitch from the tube's extreme tension fibre."
    elif case.bolts.sides == 4:
        yield "The bolts are shared among the tube's faces in proportion to their widths, and spaced at bolts.pitch."
    yield from fasteners.assumed_of_bolts("bolts", case.bolts)
    yield from fasteners.assumed_of_steels((part.fy, part.fu) for part in _steels(case).values())
    yield from fasteners.assumed_of_weld(case.weld)

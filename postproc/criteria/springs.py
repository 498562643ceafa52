"""A joint as a multilinear spring for a frame program, which is written to spring.csv."""

import numpy as np

from shelljoint.model.outcome import Curve, Outcome

STIFFEST = 0.02  # of the loaded end's flexibility; a joint with less cannot be told from a rigid one
_MOST_POINTS = 6
_SAME_PLACE = 1e-6  # of the spring's length

Point = tuple[float, float]


def record_spring(outcome: Outcome, resistance: str, end: float) -> None:
    """Store the spring of a curve that has only the joint's own deformation. `resistance` names a quantity."""
    outcome.tables["spring"] = few_points(outcome.curve, end, outcome.points.get(resistance))


def record_axial_spring(outcome: Outcome, end: float, members_flexibility: float, ends: int) -> None:
    """Store the spring of one brace's foot, from a curve that also has the members' elastic movement, in mm/kN.

    `ends` is the number of brace ends whose movements add up to the curve's displacement: two in an X joint.
    """
    curve, resistance = outcome.curve, outcome.points.get("resistance_kN")
    travel = curve.x / ends
    own = np.maximum.accumulate(np.maximum(travel - members_flexibility * curve.y, STIFFEST * travel))
    at_the_foot = Curve({"displacement_mm": own, "load_kN": curve.y})
    through = (float(np.interp(resistance[0], curve.x, own)), resistance[1]) if resistance else None
    outcome.tables["spring"] = few_points(at_the_foot, float(np.interp(end, curve.x, own)), through)


def few_points(curve: Curve, end: float, resistance: Point | None = None) -> dict[str, list[float]]:
    """Return six points at most: the origin, the resistance, the end, and those that follow the curve most closely."""
    x = np.unique(np.append(curve.x[curve.x < end], min(end, curve.x[-1])))
    y = np.interp(x, curve.x, curve.y)
    kept = {0}
    if resistance and resistance[0] > 0:
        is_apart = np.abs(x - resistance[0]) > _SAME_PLACE * x[-1]
        place = int(np.searchsorted(x[is_apart], resistance[0]))
        x = np.insert(x[is_apart], place, resistance[0])
        y = np.insert(y[is_apart], place, resistance[1])
        kept.add(place)
    chosen = sorted({*kept, len(x) - 1})
    while len(chosen) < min(_MOST_POINTS, len(x)):
        miss = np.abs(y - np.interp(x, x[chosen], y[chosen])) / np.maximum(np.abs(y), 1e-9)
        miss[chosen] = -1
        chosen = sorted([*chosen, int(miss.argmax())])
    x_name, y_name, *_ = curve.columns
    return {x_name: x[chosen].tolist(), y_name: y[chosen].tolist()}

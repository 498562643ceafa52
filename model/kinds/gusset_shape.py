"""Where the braces lie on a gusset plate. Sizes are in mm.

The node is the origin, and x runs along the chord. Brace 1 leans towards -x, and brace 2 towards +x. The plate is a
rectangle that is centred on the node, or shifted just enough to hold the braces' fillets.
"""

from shelljoint.model.kinds.gusset import CLEARANCE, Gusset, SlottedBrace

SIDES = {"brace1": -1, "brace2": 1, "brace3": 1}


def free_length(brace: SlottedBrace) -> float:
    """Return the length of plate along a brace's axis, between the chord's surface and the brace's end."""
    return (brace.clearance + brace.h / 2 * brace.cos) / brace.sin


def plate_size(case: Gusset) -> tuple[float, float]:
    """Return the length and the height in mm of the rectangle that holds the braces' fillets."""
    left, right = _extent(case)
    radius = case.chord.h / 2
    top = max(
        (brace_start(case, brace) + case.lap) * brace.sin + brace.h / 2 * brace.cos for brace in case.braces.values()
    )
    below_axis = radius + CLEARANCE if case.type == "through" else -radius
    return right - left, top + below_axis


def brace_start(case: Gusset, brace: SlottedBrace) -> float:
    """Return the distance from the node to a brace's end."""
    return case.chord.h / 2 / brace.sin + free_length(brace)


def _extent(case: Gusset) -> tuple[float, float]:
    """Return the least and the greatest x of the fillets, and of the points where the axes enter the chord."""
    xs = []
    for name, brace in case.braces.items():
        start = brace_start(case, brace)
        half = brace.h / 2 * brace.sin  # of the brace's depth, along the chord
        inner = start * brace.cos - half
        outer = (start + case.lap) * brace.cos + half
        entry = case.chord.h / 2 * brace.cos / brace.sin
        xs += [SIDES[name] * x for x in (inner, outer, entry)]
    return min(xs), max(xs)


def plate_middle(case: Gusset) -> float:
    """Return the x of the plate's middle."""
    left, right = _extent(case)
    half = case.plate.length / 2
    if right - left > 2 * half:  # the plate is too short, which is a broken limit
        return (left + right) / 2
    return min(max(0.0, right - half), left + half)

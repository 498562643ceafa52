"""The usual sizes of hollow sections in EN 10210-2 and EN 10219-2, from memory. Not every mill rolls each of them."""

_WALLS = (2.5, 3, 4, 5, 6, 6.3, 8, 10, 12.5, 16, 20)
_DIAMETERS = [33.7, 42.4, 48.3, 60.3, 76.1, 88.9, 101.6, 114.3, 139.7, 168.3, 193.7, 219.1, 244.5, 273, 323.9, 355.6]
_DIAMETERS += [406.4, 457, 508, 610]
_SQUARES = (40, 50, 60, 70, 80, 90, 100, 120, 140, 150, 160, 180, 200, 220, 250, 260, 300, 350, 400)
_RECTANGLES = [(50, 30), (60, 40), (80, 40), (90, 50), (100, 50), (100, 60), (120, 60), (120, 80), (140, 80)]
_RECTANGLES += [(150, 100), (160, 80), (180, 100), (200, 100), (200, 120), (250, 150), (260, 180), (300, 200)]
_RECTANGLES += [(350, 250), (400, 200), (450, 250), (500, 300)]
_STOCKIEST, _SLENDEREST = 10, 60  # the smaller and the larger side, over the wall


def standard_tubes(*, is_circular: bool) -> list[str]:
    """Return the names of the usual sizes. Each rectangle is listed both upright and laid flat."""
    if is_circular:
        outlines: list[tuple[str, tuple[float, ...]]] = [("CHS", (size,)) for size in _DIAMETERS]
    else:
        outlines = [("SHS", (size,)) for size in _SQUARES]
        for depth, width in _RECTANGLES:
            outlines += [("RHS", (depth, width)), ("RHS", (width, depth))]
    return [
        f"{shape} {'x'.join(f'{size:g}' for size in (*sizes, wall))}"
        for shape, sizes in outlines
        for wall in _WALLS
        if min(sizes) / wall >= _STOCKIEST and max(sizes) / wall <= _SLENDEREST
    ]

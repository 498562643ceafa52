"""The member axes and sign conventions of frame programs. `trusses.frame` describes the convention used here."""

from dataclasses import dataclass

import numpy as np

from shelljoint.model.assembly.parts import unit
from shelljoint.model.fe import Floats
from shelljoint.trusses.readers.exports import axes_with

_UPRIGHT = 1e-3  # the sine of a member's lean, below which it is vertical
_X, _Z = np.eye(3)[[0, 2]]


@dataclass(frozen=True)
class Signs:
    """For each of a Frame's six components: its column in a program's table, and its sign at each end of a member."""

    columns: tuple[int, ...]
    at_start: tuple[int, ...]
    at_end: tuple[int, ...]

    def applied(self, values: Floats, is_at_end: np.ndarray | bool = False) -> Floats:
        return values[:, self.columns] * np.where(np.reshape(is_at_end, (-1, 1)), self.at_end, self.at_start)


_IN_ORDER, _ALL = tuple(range(6)), (1,) * 6
_OF_SAF, _OF_SAP2000 = (1, -1, 1, -1, 1, 1), (1, 1, 1, 1, -1, 1)
SIGNS = {
    "joint": Signs(_IN_ORDER, _ALL, (1, 1, -1, 1, 1, -1)),  # x points away from the node at both ends
    "right-handed": Signs(_IN_ORDER, _ALL, _ALL),
    "sap2000": Signs(_IN_ORDER, _OF_SAP2000, _OF_SAP2000),
    "saf": Signs((0, 2, 1, 3, 5, 4), _OF_SAF, _OF_SAF),  # its z lies along the depth
    "staad": Signs(_IN_ORDER, (-1,) * 6, _ALL),  # the forces on the member's ends
}


def towards_the_viewer(normal: Floats, up: Floats) -> Floats:
    """Return a truss's normal on the side from which its first axis runs to the right, or from above."""
    for view in (np.cross(_X, up), np.cross(np.cross(up, _X), up), up):
        if abs(normal @ view) > _UPRIGHT:
            return normal * np.sign(normal @ view)
    return normal


def usual_axes(convention: str, x: Floats, up: Floats, normal: Floats | None = None, roll: float = 0.0) -> Floats:
    """Return a member's axes by a program's own rule. `normal` is that of a planar truss."""
    if normal is not None and convention in ("joint", "right-handed"):
        return axes_with(x, np.cross(normal, x), roll)
    if np.linalg.norm(np.cross(x, up)) > _UPRIGHT:
        return axes_with(x, up, roll)
    front = _Z if convention == "staad" and up[1] else np.cross(_X, up)
    return axes_with(x, {"sap2000": _X, "saf": -_X}.get(convention, unit(np.cross(front, x))), roll)

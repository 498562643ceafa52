"""A frame as bars between nodes, with the forces at their ends. Units are N and mm.

A bar's own x runs from its start to its end, its y lies along its section's depth, and z = x × y. Its section forces
are N, Vy, Vz, Mx, My and Mz on the face that looks along +x, and are all right-handed, so tension is positive.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from shelljoint.model.fe import Floats, Ints
from shelljoint.model.notices import Notice
from shelljoint.trusses.sections import Section

Steel = str | dict[str, float]  # a grade, or fy and fu
IN_A_PLANE = 2.0  # mm by which the nodes of a planar truss may leave its plane


@dataclass(frozen=True, eq=False)
class Bar:
    """A member, or its length between two of the nodes on it."""

    name: str  # of the member
    ends: tuple[str, str]
    section: Section
    steel_name: str
    steel: Steel | None
    axes: Floats  # as rows
    roll: float | None = None  # degrees from the plane of the joint; None if the export gives the member's axes
    doubt: str = ""  # a clause for what the export has and the joint leaves out, such as "is curved"


@dataclass(frozen=True, eq=False)
class Frame:
    nodes: dict[str, Floats]
    bars: list[Bar]
    combinations: list[str] = field(default_factory=list)
    forces: Floats = field(default_factory=lambda: np.zeros((0, 0, 2, 6)))  # by combination, bar and end; NaN if absent
    has_moments: bool = True  # or else the forces are axial ones alone
    supports: dict[str, tuple[int, ...]] = field(default_factory=dict)  # the restrained movements, from 0 to 5
    loaded: dict[str, tuple[int, ...]] | None = None  # the components that a load may have; None if it is not known
    has_units: bool = True  # the file states the units of its forces
    notes: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.nodes)}

    @cached_property
    def places(self) -> Floats:
        return np.array(list(self.nodes.values()))

    @cached_property
    def bar_nodes(self) -> Ints:
        return np.array([[self.numbers[name] for name in bar.ends] for bar in self.bars])

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(np.diff(self.places[self.bar_nodes], axis=1)[:, 0], axis=1)

    def on_nodes(self, forces: Floats) -> Floats:
        """Return what bars with these section forces apply to their nodes, in the frame's axes."""
        axes = np.array([bar.axes for bar in self.bars])
        turned = forces.reshape(*forces.shape[:2], 4, 3) @ axes
        return turned.reshape(forces.shape) * np.array([[1.0], [-1.0]])

    @cached_property
    def actions(self) -> Floats:
        return self.on_nodes(self.forces)


def plane_normal(places: Floats) -> Floats | None:
    """Return the normal of the plane in which all points lie, if there is one. Its sense is arbitrary."""
    offsets = places - places.mean(axis=0)
    normal = np.linalg.eigh(offsets.T @ offsets)[1][:, 0]
    return normal if np.abs(offsets @ normal).max() < IN_A_PLANE else None


def listed(names: list[str], most: int = 12) -> str:
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown

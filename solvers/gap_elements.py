"""Writes and reads the one-sided springs of point contact.

CalculiX 2.20 refuses gap elements beside layered shells. So each spring is a tetrahedron of a compression-only
material. Its base is fixed, and an equation makes its apex follow the gap.
"""

from collections.abc import Iterator

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Steel, Term
from shelljoint.solvers import cards
from shelljoint.solvers.cards import CUBE, number, numbered, row
from shelljoint.solvers.damping import mass_cards
from shelljoint.solvers.drives import drives

GAP_SET = "NGAPS"

_SIZE = 1e4  # mm; so large that the strain is negligible
OPEN_PULL = 1e-3  # N; the tension in an open spring of mean stiffness, which rounds off the corner in its law


class GapElements:
    """The springs' nodes follow those of the model and of the linear springs: a base, a unit node, then the apexes."""

    def __init__(self, model: FEModel) -> None:
        self._pairs = {index: (c.name, c.points) for index, c in enumerate(model.contacts) if c.points is not None}
        stiffnesses = np.concatenate([[], *(points.stiffnesses for _, points in self._pairs.values())])
        self.count = len(stiffnesses)
        bricks = len(model.springs) + len(drives(model))
        self._base = len(model.nodes) + 8 * bricks
        self._first_element = model.element_count + bricks
        self._unit = self._base + 3
        self._apexes = self._base + 4 + np.arange(self.count)
        # All springs share one material. A stiffer one is geared: its apex moves further, by √(stiffness / mean).
        self._mean = float(stiffnesses.mean()) if self.count else 1.0
        self._levers = np.sqrt(stiffnesses / self._mean)
        self._located = np.concatenate([[], *(points.nodes[:, 0] for _, points in self._pairs.values())]).astype(int)
        self._mass = mass_cards(model, is_steel=False)
        self.printed = np.append(self._apexes, np.unique(self._located))

    def cards(self) -> Iterator[str]:
        if not self.count:
            return
        places = [(0, 0, 0), (_SIZE, 0, 0), (0, _SIZE, 0), *[(0, 0, _SIZE)] * (self.count + 1)]
        yield from (cards.comment("contact"), "*NODE")
        yield from (f"{self._base + i + 1},{row(*place)}" for i, place in enumerate(places))
        yield "*ELEMENT,TYPE=C3D4,ELSET=GAPS"
        for index, apex in enumerate(self._apexes.tolist(), self._first_element):
            yield from numbered([index, *range(self._base, self._base + 3), apex])
        yield from ("*MATERIAL,NAME=COMPRESSION_ONLY", "*USER MATERIAL,CONSTANTS=2")
        yield row(6 * self._mean / _SIZE, 6 * OPEN_PULL / _SIZE**2)  # the apex has the stiffness E L / 6
        yield from self._mass
        yield "*SOLID SECTION,ELSET=GAPS,MATERIAL=COMPRESSION_ONLY"
        yield from ("*NSET,NSET=NAPEXES", *numbered(self._apexes), f"*NSET,NSET={GAP_SET}", *numbered(self.printed))
        yield from ("*BOUNDARY", "NAPEXES,1,2", *(f"{self._base + i + 1},1,3" for i in range(3)))
        for apex, lever, terms in zip(self._apexes.tolist(), self._levers, self._gap_terms(), strict=True):
            yield from cards.equation([(apex, 2, -1 / lever), *terms])
        yield from self._open_from_the_start()
        yield from ("*AMPLITUDE,NAME=ALWAYS", row(0, 1, 1, 1))
        if not self._mass:  # in a damped step a face contact brings no line search, and only shortens the increments
            yield from _idle_face_contact(int(self._apexes[-1]) + 1, self._first_element + self.count)

    def _open_from_the_start(self) -> Iterator[str]:
        """Set the gaps as initial displacements. The first iteration is linear, and would strain the open springs."""
        strokes = self._levers * np.concatenate([points.gaps for _, points in self._pairs.values()])
        if strokes.any():
            yield from ("*INITIAL CONDITIONS,TYPE=DISPLACEMENT", f"{self._unit + 1},1,{number(1)}")
            yield from (f"{self._apexes[i] + 1},3,{number(strokes[i])}" for i in np.flatnonzero(strokes))

    def _gap_terms(self) -> Iterator[list[Term]]:
        for _, points in self._pairs.values():
            springs = zip(points.nodes, points.factors, points.directions.tolist(), points.gaps, strict=True)
            for nodes, factors, direction, gap in springs:
                sums = {node: float(factors[nodes == node].sum()) for node in nodes.tolist()}
                terms = [(node, dof, factor * direction[dof]) for node, factor in sums.items() for dof in range(3)]
                terms.append((self._unit, 0, float(gap)))
                yield [term for term in terms if abs(term[2]) > 1e-8]

    def step_cards(self, when: str, *, is_first: bool) -> Iterator[str]:
        if self.count and is_first:  # an equation has no constant, so the initial gaps multiply a movement of 1
            yield from ("*BOUNDARY,AMPLITUDE=ALWAYS", f"{self._unit + 1},1,1,{number(1)}")
        if self.count:
            yield from (f"*NODE PRINT,NSET={GAP_SET}{when}", "U")

    def forces(self, movements: Floats) -> tuple[dict[int, Floats], dict[str, Floats]]:
        """Return History's point and contact forces, from the (increments, nodes, 3) movements of `printed`."""
        strokes = movements[:, : self.count, 2]
        closed = 0.5 + np.arctan(-strokes * self._mean / (np.pi * OPEN_PULL)) / np.pi  # the material's law
        forces = -self._levers * self._mean * strokes * closed
        moved = movements[:, self.count + np.searchsorted(self.printed[self.count :], self._located)]
        by_contact, resultants = {}, {}
        start = 0
        for index, (name, points) in self._pairs.items():
            own = slice(start, start + len(points.areas))
            start = own.stop
            by_contact[index] = forces[:, own]
            if name:
                vectors = forces[:, own, None] * points.directions
                moments = np.cross(points.centres + moved[:, own], vectors)
                resultants[name] = np.hstack([vectors.sum(axis=1), moments.sum(axis=1)])
        return by_contact, resultants


def _idle_face_contact(node: int, element: int) -> Iterator[str]:
    """Write two fixed bricks that touch, numbered from `node` and `element`.

    CalculiX makes a line search along each correction only if the model has a face contact. Without that search, the
    iterations may never recover when springs close.
    """
    corners = [*CUBE, *(CUBE / 2 + [0.25, 0.25, 0.999])]
    yield from ("*NODE", *(f"{node + i + 1},{row(*corner)}" for i, corner in enumerate(corners)))
    yield "*ELEMENT,TYPE=C3D8,ELSET=IDLE"
    for brick in (0, 1):
        yield from numbered([element + brick, *(node + 8 * brick + np.arange(8))])
    yield from (*cards.material("IDLE", Steel(1.0, 0.0)), "*SOLID SECTION,ELSET=IDLE,MATERIAL=IDLE")
    yield from ("*BOUNDARY", *(f"{node + i + 1},1,3" for i in range(len(corners))))
    yield from ("*SURFACE,NAME=IDLEM,TYPE=ELEMENT", f"{element + 1},S2")
    yield from ("*SURFACE,NAME=IDLES,TYPE=ELEMENT", f"{element + 2},S1")
    yield from ("*SURFACE INTERACTION,NAME=TOUCH", "*SURFACE BEHAVIOR,PRESSURE-OVERCLOSURE=LINEAR", "1")
    yield from ("*CONTACT PAIR,INTERACTION=TOUCH,TYPE=SURFACE TO SURFACE", "IDLES,IDLEM")

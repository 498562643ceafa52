"""Finds the faces of a mesh that each checked weld, bolt, plate or member stands for, and colours them."""

import math
import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from shelljoint.model.checks import Mode
from shelljoint.model.fe import FEModel, Ints
from shelljoint.model.fe.node_sets import JointSet, RodSet
from shelljoint.model.text import printable
from shelljoint.postproc.report.calculation.parts import CheckedPart, checked_parts
from shelljoint.postproc.report.labels import utilisation_text
from shelljoint.postproc.report.part_colours import UNRATED, ColouredPart, faces_of, utilisation_colour

Chosen = NDArray[np.bool_]  # among the mesh's faces

_FASTENERS = ("bolts", "rods", "nuts")


def rated_parts(model: FEModel, modes: Iterable[Mode]) -> list[ColouredPart]:
    """Return each checked part, the most utilised first, and then the faces that no mode rates.

    A face that belongs to several has the colour of the most utilised, but a weld always has its own. A part that the
    mesh does not have is listed without faces, so that the legend never hides a failure.
    """
    skin = _Skin(model)
    loaded = [part for part in checked_parts(modes) if part.governing.utilisation is not None]
    loaded.sort(key=lambda part: -(part.governing.utilisation or 0.0))
    is_free, coloured = np.ones(len(skin.faces), dtype=bool), {}
    for index, part in sorted(enumerate(loaded), key=lambda pair: pair[1].link != "weld"):
        own, used = skin.of(part), part.governing.utilisation or 0.0
        name = f"{printable(part.title)} {utilisation_text(used)}{'' if own.any() else ' (not drawn)'}"
        coloured[index] = ColouredPart(name, utilisation_colour(used), skin.faces[own & is_free])
        is_free &= ~own
    unrated = [ColouredPart("no utilisation", UNRATED, skin.faces[is_free])] if is_free.any() else []
    return [*(coloured[index] for index in sorted(coloured)), *unrated]


class _Skin:
    """The faces that a picture shows, and the mesh's part of each."""

    def __init__(self, model: FEModel) -> None:
        of_blocks = [faces_of(block) for block in model.blocks]
        self.model = model
        self.faces: Ints = np.vstack(of_blocks)
        self._parts = np.repeat([block.part for block in model.blocks], [len(faces) for faces in of_blocks])
        self._centres = model.nodes[self.faces[:, :4]].mean(axis=1)

    def of(self, part: CheckedPart) -> Chosen:
        if part.link == "weld":
            return self._weld(part.name)
        return self._bolts(part.name) if part.link == "bolt" else self._steel(part.name)

    def _steel(self, name: str) -> Chosen:
        """A column's web, a backing plate and the far brace of an X joint are parts of their own in the mesh."""
        pieces = [name] if self.model.weld_lines else [name, f"{name}_web", f"{name}_far", f"back_{name}"]
        return np.isin(self._parts, pieces)

    def _bolts(self, name: str) -> Chosen:
        """Return one row's, if the name has "row N", or else all."""
        fasteners = np.isin(self._parts, _FASTENERS)
        rows = range(1, len(self.model.sets) + 1)
        sections = {row: self.model.sets[key] for row in rows if (key := RodSet.section(row)) in self.model.sets}
        named = re.search(r"\brow (\d+)", name)
        if not named or int(named[1]) not in sections:
            return fasteners
        levels = np.array([self.model.nodes[nodes, 1].mean() for nodes in sections.values()])
        nearest = np.abs(self._centres[:, 1, None] - levels).argmin(axis=1)
        return fasteners & (nearest == list(sections).index(int(named[1])))

    def _weld(self, name: str) -> Chosen:
        """Return a part's fillets or, if the mesh has none, its elements along the weld."""
        if (fillets := self._parts == JointSet.fillets(name)).any():
            return np.asarray(fillets)
        own = self._steel(name)
        if lines := [line for line in self.model.weld_lines if line.part == name]:
            distances = np.full(len(self.faces), math.inf)  # in lengths of the weld's nearest element
            for line in lines:
                apart = np.linalg.norm(self._centres[own, None] - line.places, axis=2) / line.lengths
                distances[own] = np.minimum(distances[own], apart.min(axis=1))
            return distances < 1.5
        return own & np.isin(self.faces, self.faces[~own]).any(axis=1)

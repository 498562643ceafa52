"""A mesh's faces by part, each with the colour and the name that it has in a legend."""

import math
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from shelljoint.model.fe import Block, FEModel, Ints
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.model.text import printable
from shelljoint.model.verdicts import is_exceeded
from shelljoint.postproc.report.scenes import outer_faces

Colour = tuple[int, int, int]

_WELDS: Colour = (112, 112, 120)
_PARTS: list[Colour] = [
    (140, 184, 230),
    (245, 184, 115),
    (150, 209, 150),
    (230, 140, 140),
    (194, 168, 224),
    (222, 214, 140),
    (140, 214, 214),
    (240, 160, 210),
    (184, 140, 100),
    (90, 125, 205),
    (225, 120, 50),
    (70, 160, 100),
    (200, 75, 95),
    (145, 100, 190),
    (170, 175, 50),
    (50, 155, 170),
]
UNRATED: Colour = (205, 207, 210)
# Each colour reaches up to its utilisation.
UTILISATION_BANDS: dict[float, Colour] = {
    0.2: (120, 160, 225),
    0.4: (125, 205, 220),
    0.6: (125, 200, 130),
    0.8: (205, 222, 110),
    0.9: (250, 215, 90),
    1.0: (245, 155, 60),
    math.inf: (215, 40, 40),
}
_TRIANGLE_AS_FACE = [0, 1, 2, 2, 3, 4, 2, 5]


@dataclass(frozen=True, eq=False)
class ColouredPart:
    name: str
    colour: Colour
    faces: Ints  # of eight nodes: the shells, and the outside of the bricks

    @property
    def css_colour(self) -> str:
        return "#" + bytes(self.colour).hex()


def coloured_parts(model: FEModel) -> list[ColouredPart]:
    """Return each part, and then all the fillet welds as one."""
    fillets = [part for part in model.parts if part.endswith(JointSet.fillets(""))]
    others = [part for part in model.parts if part not in fillets]
    parts = [
        ColouredPart(printable(part), colour, _faces(model, [part])) for part, colour in zip(others, cycle(_PARTS))
    ]
    return [*parts, ColouredPart("welds", _WELDS, _faces(model, fillets))] if fillets else parts


def utilisation_colour(utilisation: float) -> Colour:
    if is_exceeded(utilisation):
        return UTILISATION_BANDS[math.inf]
    return next(colour for top, colour in UTILISATION_BANDS.items() if min(utilisation, 1) <= top)


def _faces(model: FEModel, parts: list[str]) -> Ints:
    return np.vstack([faces_of(block) for block in model.blocks if block.part in parts])


def faces_of(block: Block) -> Ints:
    if block.shape == "hex20":
        return outer_faces(block.nodes)
    return block.nodes[:, _TRIANGLE_AS_FACE] if block.shape == "tri6" else block.nodes

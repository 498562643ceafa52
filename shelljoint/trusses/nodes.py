"""Finds the chord and the braces at each node of a frame."""

import math
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from shelljoint.model.assembly.parts import unit
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.kinds.truss import NodeDetails, Truss
from shelljoint.trusses.frame import Bar, Frame

_STRAIGHT = math.cos(math.radians(1.0))  # a smaller kink is a camber
_KINKED = math.cos(math.radians(61.0))  # the sharpest that is still one chord, as at the ridge of a 30° roof


@dataclass(frozen=True, eq=False)
class Leg:
    """A bar as one of its nodes sees it."""

    number: int  # of the bar in the frame
    end: int
    bar: Bar

    @property
    def direction(self) -> Floats:
        """Away from the node."""
        return self.bar.axes[0] * (1 - 2 * self.end)

    @property
    def far_node(self) -> str:
        return self.bar.ends[1 - self.end]

    @property
    def size(self) -> tuple[float, float]:
        """A sort key for the section: its width times its depth, and then its area."""
        section = self.bar.section
        return round(section.width * section.depth, 3), round(section.area, 3)

    def in_line_with(self, other: "Leg") -> float:
        """Return the cosine of the kink between them."""
        return -float(self.direction @ other.direction)


@dataclass(frozen=True, eq=False)
class Node:
    name: str
    legs: list[Leg]
    details: NodeDetails = field(default_factory=NodeDetails)
    chord: tuple[Leg, ...] = ()  # one if it ends here

    @property
    def braces(self) -> list[Leg]:
        return [leg for leg in self.legs if leg not in self.chord]

    @property
    def is_kinked(self) -> bool:
        return len(self.chord) == 2 and self.chord[0].in_line_with(self.chord[1]) < _STRAIGHT

    @property
    def along(self) -> Floats:
        """The chord's mean direction, towards its last leg."""
        return unit(self.chord[-1].direction - self.chord[0].direction * (len(self.chord) - 1))

    @property
    def is_a_joint(self) -> bool:
        """False at a free end, and at a point along a straight member of one section."""
        is_spliced = len({leg.size for leg in self.chord}) > 1
        return bool(self.braces) or self.is_kinked or is_spliced

    @property
    def running_through(self) -> Leg:
        """The leg whose section a straight chord has in the joint: the one that the case names, or the lighter."""
        named = [leg for leg in self.chord if leg.bar.name in self.details.chord]
        return min(named or self.chord, key=lambda leg: (leg.size[::-1], str(leg.bar.steel)))

    def why_not_tubular(self) -> str:
        for bar in (leg.bar for leg in self.legs if not leg.bar.section.tube):
            why = "it is an I section" if bar.section.shape else bar.section.why_unknown
            return f"The section {bar.section.name} of {bar.name} is not taken as a tube: {why}."
        return "" if self.braces else "The chord is spliced here, with no brace."


def nodes_of(frame: Frame, case: Truss) -> dict[str, Node]:
    legs: dict[str, list[Leg]] = {name: [] for name in frame.nodes}
    for number, bar in enumerate(frame.bars):
        for end, name in enumerate(bar.ends):
            legs[name].append(Leg(number, end, bar))
    nodes = {name: Node(name, own, case.details_at(name)) for name, own in legs.items()}
    return {name: replace(node, chord=_chord_at(node, legs)) for name, node in nodes.items()}


def _chord_at(node: Node, legs: dict[str, list[Leg]]) -> tuple[Leg, ...]:
    """Return the chord: two members in line, or else a kinked pair of the largest, or else the largest alone."""
    for key, names in (("chord", node.details.chord), ("overlapping", node.details.overlapping)):
        for name in set(names) - {leg.bar.name for leg in node.legs}:
            meeting = ", ".join(leg.bar.name for leg in node.legs)
            raise InputError(f'joints.{node.name}.{key}: "{name}" does not meet this node, which has {meeting}')
    named = [leg for leg in node.legs if leg.bar.name in node.details.chord]
    if len(named) > 2:
        raise InputError(f"joints.{node.name}.chord: a chord has one or two members at a node")
    if len(named) == 2:
        return tuple(named)
    pairs = [pair for pair in combinations(node.legs, 2) if not named or named[0] in pair]
    straight = [(a, b) for a, b in pairs if a.in_line_with(b) > _STRAIGHT]
    outline = max(leg.size[0] for leg in node.legs)
    kinked = [(a, b) for a, b in pairs if a.in_line_with(b) > _KINKED and a.size[0] == b.size[0] == outline]
    # Two small braces may well be in line across a chord that kinks.
    largest_in_line = [pair for pair in straight if min(leg.size[0] for leg in pair) == outline]
    candidates = largest_in_line or kinked or straight

    def likelihood(pair: tuple[Leg, Leg]) -> tuple[tuple[float, float], float, float]:
        first, second = pair
        straightness = round(first.in_line_with(second), 6)
        return min(first.size, second.size), straightness, _run(pair, legs)

    if candidates:
        return max(candidates, key=likelihood)
    return (max(named or node.legs, key=lambda leg: (leg.size, _run((leg,), legs))),)


def _run(start: tuple[Leg, ...], legs: dict[str, list[Leg]]) -> float:
    """Return the number of bars that go straight on from these, which tells a chord from a brace of its size."""
    count = 0
    for leg in start:
        following: Leg | None = leg
        while following and count < len(legs):
            count += 1
            heading = following.direction
            following = next((own for own in legs[following.far_node] if own.direction @ heading > _STRAIGHT), None)
    return count


@dataclass(frozen=True)
class Span:
    """The length of a member from one joint to the next, through any nodes at which it only carries straight on."""

    far_node: str
    bars: list[int]


def span_of(leg: Leg, nodes: dict[str, Node]) -> Span:
    bars = [leg.number]
    far = nodes[leg.far_node]
    while len(far.legs) == 2 and not far.braces and not far.is_kinked:
        leg = next(other for other in far.legs if other.number != leg.number)
        if leg.number in bars:
            break
        bars.append(leg.number)
        far = nodes[leg.far_node]
    return Span(leg.far_node, bars)


def is_triangulated(node: Node, nodes: dict[str, Node]) -> bool:
    """Tell whether each member at the node is a side of a triangle, so that axial forces alone can carry the load."""

    def neighbours_of(joint: Node) -> set[str]:
        return {span_of(leg, nodes).far_node for leg in joint.legs}

    neighbours = neighbours_of(node)
    return all(neighbours_of(nodes[name]) & neighbours for name in neighbours)


def outwards(node: Node, brace: Leg) -> Floats:
    """Return the direction, square to the chord, on whose side a brace stands."""
    return unit(brace.direction - np.dot(brace.direction, node.along) * node.along)

"""A truss that has been read, and the joint that each of its nodes makes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shelljoint.model.fe import Floats
from shelljoint.model.kinds.truss import Truss
from shelljoint.model.notices import Notice
from shelljoint.trusses.equilibrium import Balance
from shelljoint.trusses.frame import Frame, listed
from shelljoint.trusses.joints import NodeJoint, orientations
from shelljoint.trusses.node_loads import NodeLoads
from shelljoint.trusses.nodes import Leg, Node, is_triangulated, nodes_of, span_of
from shelljoint.trusses.readers import read_frame

_SLENDER = 6.0  # a member's length over its depth, from which its moments may be secondary (EN 1993-1-8, 5.1.5(3))
_OWN_WEIGHT = 15.0  # MPa; a load along a member that bends its ends by less is taken as its own weight
# An imbalance below these shares of the largest force in a node's braces and in its chord is rounding, and not a load.
_NO_LOAD = (0.02, 0.002)


def structure_of(case: Truss) -> "Structure":
    frame = read_frame(case)
    if case.loads and not case.forces:
        from shelljoint.trusses.frame_analysis import with_own_forces  # its library is slow to import

        frame = with_own_forces(frame, case)
    return Structure(case, frame)


@dataclass(frozen=True, eq=False)
class Structure:
    case: Truss
    frame: Frame

    @cached_property
    def nodes(self) -> dict[str, Node]:
        return nodes_of(self.frame, self.case)

    @cached_property
    def balance(self) -> Balance:
        return Balance(self.frame, {name: node.along for name, node in self.nodes.items()})

    def complete_at(self, node: Node) -> np.ndarray:
        """Tell for each combination whether every member at the node has forces."""
        return ~np.isnan(self.balance.left_over[:, self.frame.numbers[node.name]].sum(axis=1))

    def _load_on(self, node: Node, actions: dict[Leg, Floats]) -> Floats:
        number = self.frame.numbers[node.name]
        load = self.balance.left_over[self.complete_at(node), number] * self.balance.explained[number]
        groups = node.braces, node.chord
        largest = [max((np.abs(actions[leg][:, :3]).max() for leg in legs), default=0.0) for legs in groups]
        least = max(np.multiply(largest, _NO_LOAD)) / (10 if self.balance.declared[number].any() else 1)
        force = np.linalg.norm(load[:, :3], axis=1)
        moment = np.linalg.norm(load[:, 3:], axis=1)
        size = force + moment / node.chord[0].bar.section.depth
        return load if size.max() > least else np.zeros_like(load)

    def joint_at(self, node: Node) -> NodeLoads:
        """Return the node's joint with all its moments. Its axes are chosen so that identical joints come out alike."""
        rows = self.complete_at(node)
        actions = {leg: self.frame.actions[rows, leg.number, leg.end] for leg in node.legs}
        pulls = {leg: float(f"{np.abs(actions[leg][:, :3] @ leg.direction).max():.4g}") for leg in node.braces}
        names = [name for name, is_complete in zip(self.frame.combinations, rows, strict=True) if is_complete]
        stiffnesses = {leg: _second_moment(leg) / self._length(leg) for leg in node.chord}
        load = self._load_on(node, actions)
        ways = (
            NodeLoads(NodeJoint(node, axes, pulls), names, actions, load, stiffnesses) for axes in orientations(node)
        )
        return min(ways, key=_order)

    def _length(self, leg: Leg) -> float:
        return float(self.frame.lengths[span_of(leg, self.nodes).bars].sum())

    def _is_loaded_along(self, leg: Leg) -> bool:
        """Tell whether a member carries more than its own weight between its joints."""
        span, shape = span_of(leg, self.nodes), leg.bar.section.shape
        assert shape
        on_nodes = self.frame.actions[:, span.bars, :, :3].sum(axis=2)
        inner = {name for bar in span.bars for name in self.frame.bars[bar].ends}
        inner -= {leg.bar.ends[leg.end], span.far_node}
        loads = [on_nodes, self.balance.left_over[:, [self.frame.numbers[name] for name in inner], :3]]
        across = np.linalg.norm(np.cross(np.nan_to_num(np.concatenate(loads, axis=1)), leg.direction), axis=2)
        fixed_end_moment = across.sum(axis=1).max() * self._length(leg) / 12
        return bool(fixed_end_moment > _OWN_WEIGHT * shape.W)

    def without_secondary_moments(self, loads: NodeLoads) -> NodeLoads:
        """Return the loads as if the members were pinned, where EN 1993-1-8, 5.1.5 allows it for a valid joint.

        The chord keeps its moments if either of its members is loaded between the nodes, and so does such a brace.
        """
        node = loads.joint.node
        is_slender = all(self._length(leg) >= _SLENDER * leg.bar.section.depth for leg in node.legs)
        if not self.frame.has_moments or node.details.secondary_moments == "keep" or not is_slender:
            return loads
        if not is_triangulated(node, self.nodes):
            return loads
        chord = () if any(map(self._is_loaded_along, node.chord)) else node.chord
        braces = [leg for leg in node.braces if not self._is_loaded_along(leg)]
        return replace(loads, is_axial=frozenset([*chord, *braces]))

    def doubts_at(self, node: Node) -> Iterator[Notice]:
        """Yield each reason to question a node's forces or its geometry."""
        for text in self.balance.doubts_at(node.name, [leg.number for leg in node.legs]):
            yield Notice(text, code="unbalanced-node", severity="doubt")
        lacking = [name for name, has in zip(self.frame.combinations, self.complete_at(node), strict=True) if not has]
        if lacking:
            members = [leg.bar.name for leg in node.legs if np.isnan(self.frame.forces[:, leg.number, leg.end]).any()]
            text = f"There are no forces here for {listed(members)} in {listed(lacking, 4)}."
            yield Notice(text, code="missing-forces", severity="doubt")
        for bar in (leg.bar for leg in node.legs if leg.bar.doubt):
            yield Notice(
                f"{bar.name} {bar.doubt}, which the joint leaves out.", code="assumed-detail", severity="doubt"
            )
        is_described = node.details.cap is not None or node.details.overhang is not None
        if len(node.chord) == 1 and not is_described and not node.why_not_tubular():
            text = "The chord ends here, and is taken to be open. Give `cap` or `overhang`."
            yield Notice(text, code="assumed-detail", severity="doubt")

    def equilibrium_warnings(self) -> Iterator[Notice]:
        """Yield the nodes that do not balance, and the members that may be the cause."""
        is_unbalanced = self.balance.excess.max(axis=(0, 2)) > 1
        if names := [name for name, is_so in zip(self.frame.nodes, is_unbalanced, strict=True) if is_so]:
            text = f"These nodes are out of equilibrium: {listed(names, 30)}."
            yield Notice(text, code="unbalanced-node", severity="doubt")
        members: dict[str, dict[str, None]] = {}
        for number, words in sorted(self.balance.mistakes.items()):
            members.setdefault(words, {})[self.frame.bars[number].name] = None
        for words, own in members.items():
            text = f"{'Each of ' * (len(own) > 1)}{listed(list(own), 30)} {words}."
            yield Notice(text, code="unbalanced-node", severity="doubt")


def _second_moment(leg: Leg) -> float:
    return leg.bar.section.shape.I if leg.bar.section.shape else 1.0


def _order(loads: NodeLoads) -> tuple[str, list[float]]:
    """Return a sort key for choosing among a node's possible axes.

    Any key will do that depends on the joint alone. The loads break the tie if the joint is symmetric.
    """
    forces = [float(f"{value:.4g}") for name in loads.joint.braces for value in loads.components[name][:, 0]]
    at_ends = [float(f"{value:.4g}") for name in loads.joint.chord_ends for value in loads.components[name][:, 0]]
    return repr(loads.joint.tables), forces + at_ends

"""The load cases of a node's joint: its members' forces and its own load, in equilibrium."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shelljoint.model.assembly.actions import COMPONENTS
from shelljoint.model.assembly.parts import unit
from shelljoint.model.fe import Floats
from shelljoint.trusses.joints import CHORD, NodeJoint, Tables, axes_of
from shelljoint.trusses.nodes import Leg

_DIGITS = np.array([2, 2, 2, 0, 0, 0])  # of N and N·mm, so that mirror images have equal loads
_FREE_FACE = 0.6  # a face is free for a load if its normal's cosine to every side with braces is below this


def _times(wrenches: Floats, axes: Floats) -> Floats:
    return (wrenches.reshape(-1, 2, 3) @ axes).reshape(wrenches.shape)


def _about_the_node(wrenches: Floats, point: Floats) -> Floats:
    return wrenches + np.pad(np.cross(point, wrenches[:, :3]), ((0, 0), (3, 0)))


@dataclass(frozen=True, eq=False)
class NodeLoads:
    """The actions on one joint. Each array has six components for each combination, in the frame's axes."""

    joint: NodeJoint
    combinations: list[str]
    actions: dict[Leg, Floats]  # that each member applies to the node
    load: Floats  # or reaction
    stiffnesses: dict[Leg, float]  # I / L of the chord's members
    is_axial: frozenset[Leg] = frozenset()  # the members whose secondary moments are neglected

    @cached_property
    def bearing(self) -> float:
        """The bearing length in mm: by default a rectangular chord's width, or half a circular chord's diameter."""
        section = self.joint.node.running_through.bar.section
        return self.joint.node.details.bearing or section.width / (2 if "diameter" in section.sizes else 1)

    @cached_property
    def _loaded_face(self) -> Floats:
        """The direction of the free face that is most nearly square to the load."""
        across = _times(self.load, self.joint.axes.T)[:, :3] * [0, 1, 1]
        pointing = unit(across[np.linalg.norm(across, axis=1).argmax()])
        table = self.joint.members[CHORD]
        is_planar = len(self.joint.sides) == 1
        if is_planar:
            faces = [np.array([0.0, -1.0, 0.0])]  # opposite the braces
        else:
            normals = unit(axes_of(table)[1:] * [0, 1, 1]).round(9)
            faces = [*normals, *-normals]
            if "diameter" in table:  # a circular chord can also be loaded in the load's own direction
                faces += [pointing.round(2), -pointing.round(2)]
        free = [face for face in faces if all(face @ side.outward < _FREE_FACE for side in self.joint.sides)]
        return unit(max(free or faces, key=lambda face: (round(abs(face @ pointing), 3), -face[1], face[2])))

    @cached_property
    def patches(self) -> dict[str, Tables]:
        """Where the load acts. At a kink each member takes half of it."""
        if not self.load.any():
            return {}
        face, outward = self.joint.face_towards(self._loaded_face), self._loaded_face
        if not self.joint.node.is_kinked:
            return {"load": {"on": CHORD, "at": (face.height * outward + 0.0).round(3).tolist(), "width": self.bearing}}
        height = face.height + face.slope * self.bearing / 2
        patches = {}
        for side, name in zip((-1, 1), self.joint.chord_ends, strict=True):
            at = height * outward + [side * self.bearing / 2, 0, 0]
            patches[f"load on {name}"] = {"on": name, "at": at.round(3).tolist(), "width": self.bearing}
        return patches

    def _end_axes(self, name: str) -> Floats:
        axes = axes_of(self.joint.members[name.partition(".")[0]])
        return axes * np.array([[-1], [-1], [1]]) if name.endswith(".start") else axes

    def _given(self, name: str, leg: Leg) -> Floats:
        """Return a member's action in the joint's axes. In a planar joint, only the in-plane moment is secondary."""
        action = _times(self.actions[leg], self.joint.axes.T)
        is_planar = all(abs(side.outward[2]) < 1e-6 for side in self.joint.sides)
        if leg in self.is_axial:
            secondary: int | slice = 5 if is_planar else slice(3, 6)  # Mz, or all three moments
            action[:, secondary] = 0.0
        if leg in self.joint.braces.values():
            # A brace's angle may have been rounded to a right angle. Its N is kept in full, along the rounded axis.
            N = self.actions[leg][:, :3] @ leg.direction
            axis = self._end_axes(name)[0]
            shear = action[:, :3] - np.outer(N, self.joint.axes @ leg.direction)
            kept = np.array([0, 0, is_planar]) if leg in self.is_axial else 1
            action[:, :3] = np.outer(N, axis) + shear * kept
        return action

    @cached_property
    def components(self) -> dict[str, Floats]:
        """The forces at each member's end in its own axes, and on each load patch in the joint's axes.

        The chord resists whatever is out of balance, such as the moment of an eccentricity. Its two members share a
        moment in proportion to their I / L (EN 1993-1-8, 5.1.5(6)), and a force equally.
        """
        joint = self.joint
        at_ends = {name: self._given(name, leg) for name, leg in (joint.chord_ends | joint.braces).items()}
        on_patches = {name: _times(self.load, joint.axes.T) / len(self.patches) for name in self.patches}
        points = {name: joint.members[name].get("offset", (0, 0, 0)) for name in joint.braces}
        points |= {name: patch["at"] for name, patch in self.patches.items()}
        about_the_node = [
            _about_the_node(action, np.array(points.get(name, (0, 0, 0))))
            for name, action in (at_ends | on_patches).items()
        ]
        imbalance = np.sum(about_the_node, axis=0)
        for name, leg in joint.chord_ends.items():
            force_share = 1 / len(joint.chord_ends)
            moment_share = self.stiffnesses[leg] / sum(self.stiffnesses.values())
            at_ends[name] = at_ends[name] - imbalance * np.repeat((force_share, moment_share), 3)
        found = {name: _times(action, self._end_axes(name).T) for name, action in at_ends.items()} | on_patches
        return {name: (own * 10.0**_DIGITS).round() / 10.0**_DIGITS + 0.0 for name, own in found.items()}

    @property
    def tables(self) -> dict[str, dict[str, Tables]]:
        """The joint's table `loads`."""
        found: dict[str, dict[str, Tables]] = {name: {} for name in self.combinations}
        for place, rows in self.components.items():
            for name, row in zip(self.combinations, rows.tolist(), strict=True):
                if place in self.patches:
                    moment = {"moment": row[3:]} if any(row[3:]) else {}
                    found[name][place] = self.patches[place] | {"force": row[:3]} | moment
                else:
                    found[name][place] = {key: value for key, value in zip(COMPONENTS, row, strict=True) if value}
        return found

    @property
    def loaded_combinations(self) -> list[str]:
        is_loaded = np.any([rows.any(axis=1) for rows in self.components.values()], axis=0)
        return [name for name, is_so in zip(self.combinations, is_loaded, strict=True) if is_so]

    def under(self, combination: str) -> "NodeLoads":
        row = [self.combinations.index(combination)]
        actions = {leg: own[row] for leg, own in self.actions.items()}
        return replace(self, combinations=[combination], actions=actions, load=self.load[row])

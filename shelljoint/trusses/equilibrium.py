"""The out-of-balance force at each node, whether a load explains it, and which member is at fault if none does."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shelljoint.model.assembly.parts import turned
from shelljoint.model.fe import Floats
from shelljoint.trusses.frame import Frame

_FORCE_SHARE, _MOMENT_SHARE = 0.02, 0.05  # the imbalance allowed, over the largest force or moment at the node
_LEAST_ARM = 0.3  # mm; a moment below the node's largest force times this lever arm is taken as rounding
_ROUNDING = (20.0, 2e4)  # N and N·mm: four values in kN and kNm to two decimals
_STEEPEST_ROOF = 0.7  # the largest ratio of an undeclared load's component along the chord to that across it
_WRONG_N = "has N with the wrong sign"
_MISTAKES = {  # for each likely mistake in a member's section forces, the matrix that corrects it
    _WRONG_N: np.diag([-1.0, 1, 1, 1, 1, 1]),
    **{
        f"has axes that do not fit its forces, which balance with roll = {degrees} under [member_data]": np.kron(
            np.eye(2), turned(0, np.radians(degrees))
        )
        for degrees in (90, -90, 180)
    },
    "has moments with the wrong sign": np.diag([1.0, 1, 1, -1, -1, -1]),
    "has all its forces with the wrong sign": -np.eye(6),
}


def _sizes(wrenches: Floats) -> Floats:
    """Return the magnitudes of the force and of the moment, from their six components."""
    return np.linalg.norm(wrenches.reshape(*wrenches.shape[:-1], 2, 3), axis=-1)


@dataclass(frozen=True, eq=False)
class Balance:
    """The equilibrium of every node. Arrays are indexed by combination and then by node, unless they say otherwise."""

    frame: Frame
    chords: Mapping[str, Floats]  # the direction of the chord at each node that has one

    @cached_property
    def left_over(self) -> Floats:
        """The force and the moment that must act on each node from outside. NaN where a member's forces are absent."""
        total = np.zeros((len(self.frame.combinations), len(self.frame.nodes), 6))
        np.subtract.at(total.swapaxes(0, 1), self.frame.bar_nodes, np.moveaxis(self.frame.actions, 0, 2))
        return total

    @cached_property
    def _tolerances(self) -> Floats:
        largest = np.zeros((*self.left_over.shape[:2], 2))
        sizes = np.nan_to_num(_sizes(self.frame.actions))
        np.maximum.at(largest.swapaxes(0, 1), self.frame.bar_nodes, np.moveaxis(sizes, 0, 2))
        rounding = largest[..., :1] * [0, _LEAST_ARM] + _ROUNDING
        return largest * [_FORCE_SHARE, _MOMENT_SHARE] + rounding

    @cached_property
    def declared(self) -> np.ndarray:
        """For each node, the components in which the export or the case gives it a support or a load."""
        found = np.zeros((len(self.frame.nodes), 6), dtype=bool)
        for table in (self.frame.supports, self.frame.loaded or {}):
            for name in table.keys() & self.frame.nodes.keys():
                found[self.frame.numbers[name], list(table[name])] = True
        return found

    @cached_property
    def explained(self) -> np.ndarray:
        """As `declared`. If the loaded nodes are not known, it adds the forces that look like a load."""
        found = self.declared.copy()
        if self.frame.loaded is None:
            found[self._look_like_loads(self.left_over), :3] = True
        return found

    def _look_like_loads(self, left_over: Floats, nodes: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Tell whether the forces on each node act mainly across its chord, as those on a roof do."""
        chords = np.array([self.chords.get(name, np.zeros(3)) for name in self.frame.nodes])[nodes]
        forces = np.nan_to_num(left_over[..., :3])
        along = (forces * chords).sum(axis=-1)
        across = np.linalg.norm(forces - along[..., None] * chords, axis=-1).max(axis=0)
        return (np.abs(along) <= _STEEPEST_ROOF * across + self._tolerances[:, nodes, 0]).all(axis=0)

    def _excess(self, left_over: Floats, allowed: np.ndarray, nodes: np.ndarray | slice = slice(None)) -> Floats:
        """Return the unexplained force and moment, divided by their tolerances. Over 1 is out of equilibrium."""
        return np.nan_to_num(_sizes(left_over * ~allowed[nodes]) / self._tolerances[:, nodes])

    @cached_property
    def excess(self) -> Floats:
        return self._excess(self.left_over, self.explained)

    @cached_property
    def mistakes(self) -> dict[int, str]:
        """The likely mistake in each suspect bar: one whose correction balances a node and does not upset the other."""
        ends, forces = self.frame.bar_nodes, self.frame.forces
        before = self._excess(self.left_over[:, ends], self.declared, ends).max(axis=(0, 3))
        is_unbalanced = (self.excess.max(axis=(0, 2)) > 1)[ends].any(axis=1)
        found: dict[int, str] = {}
        for words, change in _MISTAKES.items():
            corrected = self.left_over[:, ends] - self.frame.on_nodes(forces @ change - forces)
            after = self._excess(corrected, self.declared, ends).max(axis=(0, 3))
            balances_an_end = ((before > 1) & (after <= 1)).any(axis=1)
            upsets_neither = (after <= np.maximum(before, 1)).all(axis=1)
            helps = balances_an_end & upsets_neither
            if words == _WRONG_N:  # a reversed N can look like a load at each end, so balanced nodes are searched too
                are_odd = ~self._look_like_loads(self.left_over)[ends]
                helps |= (are_odd & self._look_like_loads(corrected, ends)).all(axis=1)
            else:
                helps &= is_unbalanced
            found = dict.fromkeys(np.flatnonzero(helps).tolist(), words) | found
        shears = "has shears whose sign contradicts its moments"
        return dict.fromkeys(np.flatnonzero(reversed_shears(self.frame)).tolist(), shears) | found

    def doubts_at(self, node: str, bars: list[int]) -> Iterator[str]:
        """Yield a sentence if the node is out of equilibrium, and one for each of its bars that may be the cause."""
        number = self.frame.numbers[node]
        excess = self.excess[:, number]
        if excess.max() > 1:
            worst = int(excess.max(axis=1).argmax())
            force, moment = _sizes(self.left_over[worst, number] * ~self.explained[number])
            sizes = np.array([f"{force / 1e3:.3g} kN", f"{moment / 1e6:.3g} kNm"])[excess[worst] > 1]
            text = f"Its members are out of equilibrium by {' and '.join(sizes)} in {self.frame.combinations[worst]}."
            if excess[worst, 0] > 1 and not self.mistakes.keys() & set(bars):
                text += " If a load or a support acts there, list the node under `loaded` or `supports`."
            yield text
        yield from (f"{self.frame.bars[bar].name} {self.mistakes[bar]}." for bar in bars if bar in self.mistakes)


def reversed_shears(frame: Frame) -> np.ndarray:
    """Tell for each bar whether its shears have the wrong sign for the change in its moments along it."""
    moments = frame.forces[..., 4:]  # My and Mz
    shears = frame.forces[..., 2:0:-1]  # Vz and Vy, since dMy/dx = Vz and dMz/dx = -Vy
    lengths = frame.lengths[:, None]
    change = np.diff(moments, axis=2)[:, :, 0]
    by_shears = shears.mean(axis=2) * [1, -1] * lengths
    # The mean shear gives the change in moment only if little load lies between the ends.
    is_even = np.abs(np.diff(shears, axis=2)[:, :, 0]) * lengths < np.abs(by_shears)
    is_reversed = (np.abs(change + by_shears) < 0.2 * np.abs(change)) & (np.abs(change) > 2 * _ROUNDING[1])
    return (is_reversed & is_even).any(axis=(0, 2))


def misfit_of(frame: Frame) -> int:
    """Return how many nodes and bars are out of equilibrium."""
    is_unbalanced = Balance(frame, {}).excess.max(axis=(0, 2)) > 1
    return int(is_unbalanced.sum() + reversed_shears(frame).sum())

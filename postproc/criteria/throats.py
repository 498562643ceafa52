"""The forces and the slip in the throats of fillet welds that can yield."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shelljoint.model.assembly.throats import gearing, slip_capacity
from shelljoint.model.assembly.walls import Weld
from shelljoint.model.fe import FEModel, Floats, Throats
from shelljoint.model.fe.raw import THROAT_FORCES, THROAT_SLIPS, History
from shelljoint.postproc.criteria.bolting import at_position


@dataclass(frozen=True)
class ThroatHistory:
    """One weld. Its arrays run over the increments, the points along it, and the three directions of `Throats`."""

    weld: Weld
    lengths: Floats
    resistances: Floats  # in N/mm, as the forces are
    forces: Floats
    slips: Floats
    can_yield: np.ndarray  # a fillet of full strength does not, since its wall yields first

    @property
    def slip_shares(self) -> Floats:
        """The slip over the slip at which the weld breaks, at the worst point of each increment."""
        shares = np.linalg.norm(self.slips, axis=2) / slip_capacity(self.slips, self.weld.leg)
        return (shares * self.can_yield).max(axis=1)

    @property
    def mean_shares(self) -> Floats:
        """The force over the strength, as a mean along the weld at each increment."""
        return np.linalg.norm(self.forces / self.resistances, axis=2) @ self.lengths / self.lengths.sum()

    def forces_at(self, position: float) -> Floats:
        """Return the forces at an increment, which counts from 1 and need not be whole."""
        return at_position(self.forces, position)


def throat_histories(model: FEModel, history: History) -> Iterator[ThroatHistory]:
    """Yield each weld that the model has. Of two welds that mirror one another, only one is modelled."""
    springs = [spring for spring in model.springs if spring.is_a_throat]
    by_weld: dict[Weld, list[Throats]] = {}
    for line in model.throats:
        by_weld.setdefault(Weld(line.part, line.host, line.leg, line.wall), []).append(line)
    for weld, lines in by_weld.items():
        own, lengths, resistances = (
            np.concatenate([getattr(line, name) for line in lines]) for name in ("springs", "lengths", "resistances")
        )
        forces = history.throats[THROAT_FORCES][:, own] * gearing(resistances) / lengths[:, None]
        slips = history.throats[THROAT_SLIPS][:, own] / gearing(resistances)
        can_yield = np.array([springs[index].hardening is not None for index in own])
        yield ThroatHistory(weld, lengths, resistances, forces, slips, can_yield)

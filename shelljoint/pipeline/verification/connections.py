"""The checks of a general joint's bolts and concrete along one load case's curve."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from shelljoint.design.verification.bolt_groups import GroupChecks, bed_mode, friction_mode
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.checks import Mode
from shelljoint.model.fe.raw import Solved
from shelljoint.postproc.criteria.bolting import BedForces, BoltForces, at_position, bed_forces, bolt_forces

_NO_SHEAR = 1e-3  # of the loads' scale


@dataclass(frozen=True, eq=False)
class Connections:
    joint: Assembly
    solved: Solved
    scale: float  # of the loads, in N

    @cached_property
    def groups(self) -> list[BoltForces]:
        return list(bolt_forces(self.joint, self.solved.model, self.solved.raw.history))

    @cached_property
    def _beds(self) -> list[BedForces]:
        return list(bed_forces(self.joint, self.solved.model, self.solved.raw.history))

    @cached_property
    def _checks(self) -> list[tuple[BoltForces, GroupChecks]]:
        return [(group, GroupChecks(self.joint, group.name)) for group in self.groups]

    def modes_at(self, position: float) -> Iterator[Mode]:
        for group, checks in self._checks:
            yield from checks.modes(
                group.numbers, at_position(group.tension, position), at_position(group.shears, position)
            )
        for bed in self._beds:
            yield bed_mode(self.joint, bed.name, float(at_position(bed.pressure, position)))

    def _sheared_beds(self, word: str, position: float) -> Iterator[tuple[str, float, float]]:
        for bed in (bed for bed in self._beds if self.joint.concrete[bed.name].shear == word):
            shear = float(at_position(bed.shear, position))
            if shear > _NO_SHEAR * self.scale:
                yield bed.name, shear, float(at_position(bed.compression, position))

    def friction(self, position: float) -> list[Mode]:
        """Friction grows with the loads, so it is checked under the design load alone."""
        return [friction_mode(self.joint, *forces) for forces in self._sheared_beds("friction", position)]

    def broken_limits(self) -> Iterator[str]:
        return (limit for _, checks in self._checks for limit in checks.broken_limits())

    def unchecked(self, position: float) -> Iterator[str]:
        for group, checks in self._checks:
            tension = float(at_position(group.tension, position).max())
            shear = float(at_position(group.shear, position).max())
            yield from checks.unchecked(tension, shear)
        for name, shear, _ in self._sheared_beds("key", position):
            yield f"the key that takes {shear / 1e3:.3g} kN of shear into {name}, and the moment that it adds"

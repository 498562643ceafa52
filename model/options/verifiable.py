"""The keys of a case that `shelljoint verify` can judge, and the steel of such a calculation."""

from collections.abc import Iterable, Iterator
from typing import Annotated

from pydantic import Field

from shelljoint.model.materials import Material
from shelljoint.model.notices import Notice
from shelljoint.model.params import Conflict, Params
from shelljoint.model.sections.tubes import PartialFactor

HARDENING = 1e-3  # of E: only enough to keep the solve stable
_USUAL_GAMMA_M0, _USUAL_GAMMA_M2 = 1.0, 1.25


class Verifiable(Params):
    verify: bool | None = None  # the solve is a design calculation; `shelljoint verify` sets it
    gamma_FE: Annotated[float, Field(ge=1, le=3)] | None = None  # divides every resistance that the model gives

    @property
    def model_factor(self) -> float:
        return self.gamma_FE or 1.0

    def verifying_problems(self) -> Iterable[Conflict]:
        """Yield what stops the verification of a case that can still be run."""
        return ()


class VerifiableWelds(Verifiable):
    gamma_M0: PartialFactor | None = None
    gamma_M2: PartialFactor | None = None

    @property
    def yield_factor(self) -> float:
        return self.gamma_M0 or _USUAL_GAMMA_M0

    @property
    def fracture_factor(self) -> float:
        return self.gamma_M2 or _USUAL_GAMMA_M2

    def factors_beyond_the_formulas(self) -> Iterator[Notice]:
        """The formulas of a welded joint have the usual factors built in, so a larger one would be lost in silence."""
        for key, usual in (("gamma_M0", _USUAL_GAMMA_M0), ("gamma_M2", _USUAL_GAMMA_M2)):
            if (given := getattr(self, key) or usual) > usual:
                text = f"The formulas use {key} = {usual:g}. Only `shelljoint verify` applies your {given:g}."
                yield Notice(text, code="factor-not-applied", severity="doubt")


def is_verified(case: object) -> bool:
    return isinstance(case, Verifiable) and bool(case.verify)


def design_steel(steel: Material, strength: float) -> Material:
    """Return a steel that yields at this stress in MPa, and then hardly hardens."""
    return Material.model_construct(E=steel.E, nu=steel.nu, fy=strength, Et=HARDENING * steel.E).resolved()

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
    verify: bool | None = None
    """With `true`, the solve is a design calculation, which gives a verdict. `shelljoint verify` sets this key. Set it
    yourself to verify each point of a sweep, as in `--set verify=true`."""
    gamma_FE: Annotated[float, Field(ge=1, le=3)] | None = None
    """The model factor of `shelljoint verify`, from 1 to 3. It divides every resistance that is read from the
    finite-element model. By default it is 1."""

    @property
    def model_factor(self) -> float:
        return self.gamma_FE or 1.0

    def verifying_problems(self) -> Iterable[Conflict]:
        """Yield what stops the verification of a case that can still be run."""
        return ()


class VerifiableWelds(Verifiable):
    gamma_M0: PartialFactor | None = None
    """The partial factor on yielding in `shelljoint verify`. By default it is 1. `shelljoint check` does not use this
    key: the formulas of a welded joint keep 1."""
    gamma_M2: PartialFactor | None = None
    """The partial factor on fracture in `shelljoint verify`. By default it is 1.25. `shelljoint check` does not use
    this key: the formulas of a welded joint keep 1.25."""

    @property
    def yield_factor(self) -> float:
        return self.gamma_M0 or _USUAL_GAMMA_M0

    @property
    def fracture_factor(self) -> float:
        return self.gamma_M2 or _USUAL_GAMMA_M2

    def factors_beyond_the_formulas(self) -> Iterator[Notice]:
        """Warn of a partial factor above the usual one, since the formulas have the usual factors built in."""
        for key, usual in (("gamma_M0", _USUAL_GAMMA_M0), ("gamma_M2", _USUAL_GAMMA_M2)):
            given = getattr(self, key) or usual
            if given > usual:
                text = f"The formulas keep their own {key}. Only `shelljoint verify` applies your {given:g}."
                yield Notice(text, code="factor-not-applied", severity="doubt")


def is_verified(case: object) -> bool:
    return isinstance(case, Verifiable) and bool(case.verify)


def design_steel(steel: Material, strength: float) -> Material:
    """Return a steel that yields at this stress in MPa, and then hardly hardens."""
    return Material.model_construct(E=steel.E, nu=steel.nu, fy=strength, Et=HARDENING * steel.E).resolved()

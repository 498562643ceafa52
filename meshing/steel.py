"""From a case's material to the FE model's."""

from dataclasses import replace

from shelljoint.model.fe import FEModel, Steel
from shelljoint.model.materials import Material


def steel_of(material: Material, *, plastic: bool = True) -> Steel:
    return Steel(material.E, material.nu, material.plastic_table() if plastic else ())


def elastic_copy(model: FEModel) -> FEModel:
    """Return the model without plasticity, layers, contact or initial stress, for a linear analysis."""
    blocks = [replace(b, steel=replace(b.steel, plastic=()), layers=1, residual_bending=0.0) for b in model.blocks]
    springs = [replace(spring, hardening=None) for spring in model.springs]
    return replace(model, blocks=blocks, contacts=[], springs=springs)


def hardening_at_least(steel: Steel, modulus: float) -> Steel:
    """Return the steel with its curve raised to a line of slope `modulus` from the yield point, and extended."""
    fy = steel.plastic[0][0]
    raised = [(max(stress, fy + modulus * strain), strain) for stress, strain in steel.plastic]
    last_stress, last_strain = raised[-1]
    return replace(steel, plastic=(*raised, (last_stress + modulus, last_strain + 1)))

"""How near a general joint's bolts and concrete are to their strengths in a virtual test."""

from collections.abc import Iterator

import numpy as np

from shelljoint.model.assembly.concrete import bearing_strength
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.raw import History
from shelljoint.model.notices import Notice
from shelljoint.postproc.criteria.bolting import at_position, bed_forces, bolt_forces

TENSION_WITH_SHEAR = 1.4  # EN 1993-1-8, Table 3.4


def connection_shares(joint: Assembly, model: FEModel, history: History) -> dict[str, Floats]:
    """Return the share of each strength that is used at each increment, by the name of its criterion."""
    shares = {}
    for group in bolt_forces(joint, model, history):
        table = joint.bolts_as_used(group.name)
        tension = group.tension / table.strength
        shear = group.shear / (table.shear_factor * table.breaking_load)
        shares[f"bolt capacity of {group.name}"] = tension.max(axis=1)
        shares[f"shear capacity of {group.name}"] = np.maximum(shear, shear + tension / TENSION_WITH_SHEAR).max(axis=1)
    for bed in bed_forces(joint, model, history):
        shares[f"crushing of {bed.name}"] = bed.pressure / bearing_strength(joint, bed.name)
    return shares


def connection_quantities(joint: Assembly, model: FEModel, history: History, position: float) -> dict[str, float]:
    """Return the largest forces at an increment, which counts from 1 and need not be whole."""
    groups, beds = list(bolt_forces(joint, model, history)), list(bed_forces(joint, model, history))
    largest = {
        "bolt_tension_kN": [group.tension / 1e3 for group in groups],
        "bolt_shear_kN": [group.shear / 1e3 for group in groups],
        "concrete_pressure_MPa": [bed.highest_pressure for bed in beds],
    }
    return {
        name: max(0.0, *(float(at_position(values, position).max()) for values in own))
        for name, own in largest.items()
        if own
    }


def sliding_warnings(joint: Assembly, model: FEModel, history: History, position: float) -> Iterator[Notice]:
    """Warn if friction cannot carry a base's shear. The model restrains the base against sliding all the same."""
    for bed in bed_forces(joint, model, history):
        block = joint.concrete[bed.name]
        shear, compression = at_position(np.transpose([bed.shear, bed.compression]), position)
        if block.shear == "friction" and shear > block.friction * compression + 1e-4 * shear + 1.0:
            text = (
                f"Friction on {bed.name} carries {block.friction * compression / 1e3:.3g} kN of the {shear / 1e3:.3g} "
                'kN of shear, so the base would slide. Let "anchors" or a "key" carry the shear.'
            )
            yield Notice(text, code="base-slides", severity="doubt", quantities=["load_factor", "utilisation"])

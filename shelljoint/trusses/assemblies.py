"""Turns a node's tables into a general joint, quickly enough for thousands of load cases."""

import json
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from shelljoint.casefiles.loading import load
from shelljoint.model.assembly.actions import Load
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.errors import InputError
from shelljoint.model.kinds.truss import Truss
from shelljoint.trusses.joints import Tables
from shelljoint.trusses.node_loads import NodeLoads

_ROLE = re.compile(r"(?:members\.)?\b(brace\d+|chord2|(?<=chord2 and )chord)\b")


def shape_of(loads: NodeLoads) -> str:
    """Return the unloaded joint as JSON. Identical joints give the same text, so it also serves as their key."""
    marks = {name: patch | {"force": [0, 0, 0]} for name, patch in loads.patches.items()}
    return json.dumps(loads.joint.tables | {"loads": {"marks": marks}})


@lru_cache(maxsize=256)
def _unloaded(shape: str, gamma_M5: float) -> Assembly | str:
    """Return the joint, or why its parts do not fit."""
    try:
        joint = load(json.loads(shape) | {"gamma_M5": gamma_M5}).resolved()
    except InputError as error:
        return " ".join(str(error).split())
    assert isinstance(joint, Assembly)
    return joint


def assembly_of(loads: NodeLoads, case: Truss) -> Assembly:
    """Return the node's joint with its load cases. Raises InputError if the parts do not fit together."""
    joint = _unloaded(shape_of(loads), case.gamma_M5)
    if isinstance(joint, str):
        raise InputError(joint)
    blank = Load.model_construct()
    cases = {
        name: {place: blank.model_copy(update=keys) for place, keys in tables.items()}
        for name, tables in loads.tables.items()
    }
    return joint.model_copy(update={"loads": cases})


def stated_loads(loads: NodeLoads) -> Tables:
    """Return the load cases with a unit on each value, so that no check takes a small one for a mistake in units."""

    def stated(key: str, value: Any) -> Any:
        if key in ("force", "moment") and isinstance(value, list):
            return [stated(key, each) if each else 0 for each in value]
        if key in ("N", "Vy", "Vz", "force"):
            return f"{value / 1e3:.5f} kN"
        return f"{value / 1e6:.6f} kNm" if key in ("Mx", "My", "Mz", "moment") else value

    return {
        name: {place: {key: stated(key, value) for key, value in keys.items()} for place, keys in tables.items()}
        for name, tables in loads.tables.items()
    }


def case_tables(loads: NodeLoads, case: Truss) -> Tables:
    """Return the whole case of the node's joint, as a user could have written it."""
    node = loads.joint.node.name
    project = (case.project.model_dump(exclude_defaults=True) if case.project else {}) | {"joint": node}
    options = case.model_dump(include={"gamma_M5", "gamma_FE", "mesh"}, exclude_defaults=True)
    of_this_node = {"name": f"{case.name} {node}", "project": project, "loads": stated_loads(loads)}
    return loads.joint.tables | of_this_node | options


def names_of(loads: NodeLoads) -> dict[str, str]:
    """Return the export's name for each end of the joint."""
    return {role: leg.bar.name for role, leg in (loads.joint.chord_ends | loads.joint.braces).items()}


def in_own_names(text: str, names: Mapping[str, str]) -> str:
    """Return the text with the export's names for the members, in place of roles such as brace1."""
    return _ROLE.sub(lambda found: names.get(found[1], found[0]), text)

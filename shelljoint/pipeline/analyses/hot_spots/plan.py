"""What is solved for the hot spots of a case, whatever its kind."""

from contextlib import suppress
from dataclasses import dataclass

from shelljoint.model.assembly.brace_actions import UnitAction, unit_actions
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.statics import Loading, loading_of
from shelljoint.model.errors import InputError
from shelljoint.model.kinds.frame_joint import WeldedJoint
from shelljoint.model.kinds.rig_joint import TubularJoint
from shelljoint.model.options.fatigue import BraceAction, Fatigue
from shelljoint.model.params import ConflictError
from shelljoint.pipeline.expanding import expand

WeldedCase = Assembly | TubularJoint | WeldedJoint

_IN_A_RIG: dict[str, BraceAction] = {"moment": "in-plane", "out-of-plane-moment": "out-of-plane"}


@dataclass(frozen=True)
class Plan:
    kind: str
    joint: Assembly  # with a load case for each unit action too
    given: list[str]  # the case's own load cases
    actions: dict[str, UnitAction]  # by the name of the load case
    loadings: dict[int, Loading]  # by their place in the joint's load cases; without those that load nothing
    fatigue: Fatigue

    @property
    def is_a_rig(self) -> bool:
        return self.kind == "tubular"


def plan_of(case: WeldedCase) -> Plan:
    """Raises InputError if there is nothing to read, or a general joint cannot describe the case."""
    joint = _as_a_joint(case)
    if not joint.welds:
        raise InputError("load.analysis: the joint has no weld, so it has no hot spots")
    given = list(joint.loads)
    if isinstance(case, TubularJoint):
        loads = joint.loads[given[0]]
        actions = {given[0]: UnitAction(_IN_A_RIG.get(case.load.action, "axial"), tuple(loads), loads)}
    else:
        assert case.load
        actions = {_unused(each.name, given): each for each in unit_actions(joint, case.load.factors)}
        joint = joint.model_copy(update={"loads": joint.loads | {name: each.loads for name, each in actions.items()}})
    loadings = {}
    for number, name in enumerate(joint.loads):
        with suppress(ConflictError):  # the supports leave the joint free to move under a unit action
            if (loading := loading_of(joint, name)).scale:
                loadings[number] = loading
    if not loadings:
        raise InputError("loads: there is no load case, and no brace with load.factors; add a table such as [loads.F1]")
    return Plan(case.kind, joint, given, actions, loadings, case.fatigue or Fatigue())


def _as_a_joint(case: WeldedCase) -> Assembly:
    if isinstance(case, TubularJoint) and case.chord_preload:
        raise InputError("load.chord_preload: a steady load changes no stress range; remove it to read hot spots")
    try:
        joint = expand(case).resolved()
    except InputError as error:
        raise InputError(f"{error}\nHot spots are read on the general joint that `shelljoint expand` prints.") from None
    return joint.model_copy(update={"symmetry": False}) if getattr(case, "symmetry", None) == "full" else joint


def _unused(name: str, taken: list[str]) -> str:
    return _unused(f"{name}'", taken) if name in taken else name

"""The loads at which a welded joint tears, which a finite-element model of ductile shells runs past."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from shelljoint.design.connections import utilisation
from shelljoint.design.hollow.brace_welds import weld_links
from shelljoint.design.hollow.joint_modes import code_suffix, interaction_terms, joint_links
from shelljoint.design.hollow.overlap import SHEARING_OFF
from shelljoint.design.hollow.rules import Rules
from shelljoint.design.roots import load_at_unity
from shelljoint.model.checks import Fracture
from shelljoint.model.planar.description import HollowJoint


def fractures(
    under: Callable[[float], HollowJoint], codes: Iterable[Rules], result: str, trial: float
) -> tuple[Fracture, ...]:
    """Return each fracture by its most cautious code, the first to occur first. `under` loads the joint to a result."""
    first: dict[str, Fracture] = {}
    for rules in codes:
        used = cache(lambda load, rules=rules: _utilisations(under(load), rules))
        for title, (name, _) in used(trial).items():
            value = load_at_unity(lambda load: used(load).get(title, (name, 0.0))[1], trial)  # noqa: B023
            if value is not None and (title not in first or value < first[title].value * (1 - 1e-9)):
                first[title] = Fracture(name, result, value)
    return tuple(sorted(first.values(), key=lambda fracture: fracture.value))


def _utilisations(joint: HollowJoint, rules: Rules) -> dict[str, tuple[str, float]]:
    """Return the mode's name and its utilisation under all of a brace's actions, by the name without its code."""
    links, suffix = joint_links(joint, replace(rules, with_every_fracture=True)), code_suffix(joint, rules)
    used = {SHEARING_OFF: sum(utilisation(link.mode) for link in links if link.mode.name.startswith(SHEARING_OFF))}
    for name, brace in joint.braces.items():
        for title in (f"punching at {name}", f"effective width at {name}"):
            by_action = {link.action: link.mode for link in links if link.mode.name.startswith(title)}
            if title.startswith("effective") and brace.force < 0:  # a wall in compression buckles, as the model's does
                by_action.pop("axial", None)
            used[title] = sum(interaction_terms(joint, by_action).values())
    found = {title: (title + suffix, value) for title, value in used.items()}
    welds = list(weld_links(joint))
    for name in joint.braces:
        highest = max((utilisation(link.mode) for link in welds if link.member == name), default=0.0)
        found[f"weld of {name}"] = f"weld of {name}", highest
    return {title: pair for title, pair in found.items() if pair[1] > 0}

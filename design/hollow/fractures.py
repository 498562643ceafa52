"""The loads at which a welded joint fractures. The finite-element model cannot crack, so it does not show them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial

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
    """Return each fracture by the most conservative of the codes, in the order in which they occur.

    `under(load)` is the joint when the quantity named `result` has that value. The search starts at `trial`.
    """
    first: dict[str, Fracture] = {}
    for rules in codes:
        for title, fracture in _fractures_by(rules, under, result, trial):
            if title not in first or fracture.value < first[title].value * (1 - 1e-9):
                first[title] = fracture
    return tuple(sorted(first.values(), key=lambda fracture: fracture.value))


def _fractures_by(
    rules: Rules, under: Callable[[float], HollowJoint], result: str, trial: float
) -> Iterator[tuple[str, Fracture]]:
    """Yield one code's fractures, each with its name without the code."""

    @cache
    def utilisations(load: float) -> dict[str, tuple[str, float]]:
        return _utilisations(under(load), rules)

    def used(load: float, title: str) -> float:
        _, value = utilisations(load).get(title, ("", 0.0))
        return value

    for title, (name, _) in utilisations(trial).items():
        load = load_at_unity(partial(used, title=title), trial)
        if load is not None:
            yield title, Fracture(name, result, load)


def _utilisations(joint: HollowJoint, rules: Rules) -> dict[str, tuple[str, float]]:
    """Return the mode's name and its utilisation under all of a brace's actions, by the name without its code."""
    links = joint_links(joint, replace(rules, with_every_fracture=True))
    suffix = code_suffix(joint, rules)
    used = {SHEARING_OFF: sum(utilisation(link.mode) for link in links if link.mode.name.startswith(SHEARING_OFF))}
    for name, brace in joint.braces.items():
        for title in (f"punching at {name}", f"effective width at {name}"):
            by_action = {link.action: link.mode for link in links if link.mode.name.startswith(title)}
            if title.startswith("effective") and brace.force < 0:  # it buckles, which the model does show
                by_action.pop("axial", None)
            used[title] = sum(interaction_terms(joint, by_action).values())
    found = {title: (title + suffix, value) for title, value in used.items()}
    welds = list(weld_links(joint))
    for name in joint.braces:
        highest = max((utilisation(link.mode) for link in welds if link.member == name), default=0.0)
        found[f"weld of {name}"] = f"weld of {name}", highest
    return {title: pair for title, pair in found.items() if pair[1] > 0}

"""How much of each brace's force acts as in a K, a Y and an X joint (AISC 360-22, K3), and the sum of their modes."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from shelljoint.design.formulas import indexed, with_result
from shelljoint.design.hollow.symbols import SYMBOLS
from shelljoint.design.limits import ROUNDING
from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import HollowJoint, Layout

Shares = dict[Layout, float]  # of one brace's force; none is zero, and they add up to 1
BALANCED = 0.8  # a brace acts wholly as in a K joint if the other balances this much of it


def balance(joint: HollowJoint) -> float:
    """Return the lesser brace's force across the chord over the greater's; negative if they act the same way."""
    lesser, greater = sorted((brace.across for brace in joint.braces.values()), key=abs)
    return -lesser / greater + 0.0 if greater else 1.0


def act_together(joint: HollowJoint) -> bool:
    """Tell whether two braces are both in tension, or both in compression."""
    return joint.layout == "K" and balance(joint) < 0


def shares_of(joint: HollowJoint, name: str, k_only: bool = False) -> Shares:
    """The other brace balances the K share, the load on the chord the X share, and the chord's shear the Y share."""
    if joint.layout == "X":
        return {"X": 1.0}
    in_k = _k_share(joint, name, k_only) if joint.layout == "K" else 0.0
    across = sum(brace.across for brace in joint.braces.values())
    crossing = min(1.0, max(0.0, joint.chord.load / across)) if across else 0.0
    shares: Shares = {"K": in_k, "Y": (1 - in_k) * (1 - crossing), "X": (1 - in_k) * crossing}
    return {layout: share for layout, share in shares.items() if share > ROUNDING}


def _k_share(joint: HollowJoint, name: str, k_only: bool) -> float:
    ratio = balance(joint)
    if ratio <= 0:
        return 0.0
    is_lesser = abs(joint.braces[name].across) < max(abs(brace.across) for brace in joint.braces.values())
    return 1.0 if k_only or is_lesser or ratio >= BALANCED - ROUNDING else ratio


def alone(joint: HollowJoint, name: str, layout: Layout) -> HollowJoint:
    """Return the Y or X joint that one brace makes with the chord."""
    return replace(joint, layout=layout, braces={name: joint.braces[name]}, brace2_spacing=None)


def shared_resistance(shares: Shares, resistances: Mapping[Layout, float]) -> float:
    """Return the whole force at which the shares' utilisations add up to 1. A layout left out has no such mode."""
    if not all(resistances.values()):
        return 0.0
    return 1 / sum(shares[layout] / resistance for layout, resistance in resistances.items())


def shares_formula(symbol: str, layouts: Iterable[Layout]) -> str:
    """Return the formula of `shared_resistance`, with the resistances as_K, as_Y and as_X."""
    return f"{symbol} = 1 / ({' + '.join(f'share_{layout} / as_{layout}' for layout in layouts)})"


def shared_modes(name: str, shares: Shares, by_layout: Mapping[Layout, list[Mode]]) -> Iterator[Mode]:
    """Yield each of a brace's modes for its mixture of layouts, and then the sum of each layout's weakest."""
    if len(shares) == 1:
        yield from next(iter(by_layout.values()))
        return
    same_name: dict[str, dict[Layout, Mode]] = {}
    for layout, modes in by_layout.items():
        for mode in modes:
            same_name.setdefault(mode.name, {})[layout] = mode
    mixed = [_with_each_formula(_mixed(title, shares, modes), modes) for title, modes in same_name.items()]
    yield from mixed
    weakest_by_layout = {layout: weakest(modes) for layout, modes in by_layout.items()}
    total = _mixed(f"sum of the shares at {name}", shares, weakest_by_layout)
    least = weakest(mixed).resistance
    if math.isclose(total.resistance, least):  # one mode is the weakest in every layout, and it should govern by name
        total = replace(total, resistance=least)
    source = "each share over its own least resistance; AISC 360-22, K3"
    yield replace(total, source=source, formula=shares_formula("N_Rd", shares))


def weakest(modes: Iterable[Mode]) -> Mode:
    return min(modes, key=lambda mode: mode.resistance)


def _with_each_formula(mixed: Mode, modes: Mapping[Layout, Mode]) -> Mode:
    """Give a mixed mode each layout's formula. After the first, the symbols take the layout as an index."""
    formulas: list[str] = []
    values = mixed.values
    for layout, mode in modes.items():
        formula, own = indexed(mode, layout, SYMBOLS) if formulas else (mode.formula, {})
        formulas.append(with_result(formula, f"as_{layout}"))
        values = values | own
    return replace(mixed, values=values, formula="; ".join([*formulas, shares_formula("N_Rd", modes)]))


def _mixed(name: str, shares: Shares, modes: Mapping[Layout, Mode]) -> Mode:
    first = next(iter(modes.values()))
    resistances = {layout: mode.resistance for layout, mode in modes.items()}
    values = first.values | {f"share_{layout}": shares[layout] for layout in modes}
    values |= {f"as_{layout}_kN": resistance for layout, resistance in resistances.items()}
    return replace(
        first,
        name=name,
        source="; ".join(dict.fromkeys(mode.source for mode in modes.values())),
        resistance=shared_resistance(shares, resistances),
        values=values,
        confirmed=all(mode.confirmed for mode in modes.values()),
    )

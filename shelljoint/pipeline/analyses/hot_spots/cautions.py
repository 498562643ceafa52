"""What an analysis of hot spots assumes, and where its readings fall short."""

from collections.abc import Iterator

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.notices import Notice
from shelljoint.pipeline.analyses.hot_spots.damage import range_components
from shelljoint.pipeline.analyses.hot_spots.plan import Plan
from shelljoint.pipeline.analyses.hot_spots.readings import Readings, highest
from shelljoint.postproc.criteria.hot_spots.rules import hot_spot_stress
from shelljoint.postproc.criteria.hot_spots.spots import Spots

_FULL_ROOM = 0.9
_OBLIQUE = 1.25  # the stress across the toe misleads once the principal stress is this many times as large
_MATTERS = 0.8  # a spot counts as hot above this share of the highest stress


def assumptions(plan: Plan, model: FEModel) -> list[str]:
    words = [
        "The analysis is linear and elastic. Each wall is two layers of 20-node bricks, in narrow rows beside each "
        "toe. Each welded edge is fused through its whole thickness, with a flat fillet where the weld has a leg.",
        "The hot-spot stress is the surface stress extrapolated to the toe, so it leaves out the notch. It covers "
        "only cracks that start at a weld's toe, and not those from a weld's root, a hole or a free edge. It includes "
        "no misalignment.",
        "The static resistance is not checked.",
    ]
    if not plan.is_a_rig and plan.actions:
        resisted = "The supports resist it" if plan.joint.supports else "The chord takes half of it on each side"
        words.append(f"Each stress concentration factor is for one action applied alone. {resisted}.")
    lengths = ", ".join(f"{end.name} {end.length:.0f} mm" for end in plan.joint.layout.ends.values())
    words.append(f"Lengths from each member's offset: {lengths}. Each end is a rigid section.")
    if model.mirrors:
        planes = " and ".join(f"{'xyz'[axis]} = 0" for axis in model.mirrors)
        words.append(f"The first load case is symmetric about {planes}, so only one side is modelled.")
    return words + [note for each in plan.loadings.values() if each.name in plan.given for note in each.notes]


def cautions(plan: Plan, readings: Readings) -> Iterator[Notice]:
    yield from (notice for each in plan.loadings.values() if each.name in plan.given for notice in each.warnings)
    tables = plan.fatigue.ranges.values()
    ranges = [own for table in tables for own in range_components(plan, readings, table)]
    loaded = ranges or [readings.components[name] for name in plan.given or readings.components]
    spots = readings.spots
    is_hot = np.any([_is_near_the_highest(hot_spot_stress(readings.rule, own)) for own in loaded], axis=0)
    yield from _of_the_room(spots, is_hot)
    yield from _of_the_welds(plan, spots, is_hot)
    if readings.rule == "cidect":
        yield from _of_oblique_stresses(spots, loaded)
    if unsolved := [name for name in plan.actions if name not in readings.solves]:
        words = (
            "The supports cannot resist these actions, so they have no stress concentration factors: "
            f"{'; '.join(unsolved)}."
        )
        yield Notice(words, code="no-concentration-factor", severity="note")


def _is_near_the_highest(stresses: Floats) -> np.ndarray:
    return np.abs(stresses) > _MATTERS * np.nanmax(np.abs(stresses))


def _toes_with(spots: Spots, chosen: np.ndarray) -> str:
    shares = {pair: chosen[own].mean() for pair, own in spots.lines.items()}
    return "; ".join(
        f"{max(100 * share, 1):.0f} % of the toe of {weld} on {'itself' if part == weld else part}"
        for (weld, part), share in shares.items()
        if share
    )


def _of_the_room(spots: Spots, is_hot: np.ndarray) -> Iterator[Notice]:
    if not spots.is_read.all():
        words = (
            f"Another weld or an edge leaves no room to read {_toes_with(spots, ~spots.is_read)}. "
            "The stress may be highest there."
        )
        yield Notice(words, code="hot-spots-not-read", severity="doubt")
    is_squeezed = spots.is_read & (spots.room < _FULL_ROOM)
    if is_squeezed.any():
        words = (
            f"Another weld or an edge is close to {_toes_with(spots, is_squeezed)}. The stress there is read nearer "
            "to the toe than the extrapolation rule requires, at as little as "
            f"{100 * spots.room[is_squeezed].min():.0f} % of the rule's distances."
        )
        if (is_squeezed & is_hot).any():
            yield Notice(words, code="hot-spots-read-closer")
        else:
            yield Notice(words, code="cool-spots-read-closer", severity="note")


def _of_the_welds(plan: Plan, spots: Spots, is_hot: np.ndarray) -> Iterator[Notice]:
    read = {frozenset(pair) for pair in spots.lines}
    if missed := [weld.name for weld in plan.joint.welds if frozenset((weld.part, weld.host)) not in read]:
        words = f"No hot-spot stress can be read on the supporting part at these welds: {'; '.join(missed)}."
        yield Notice(words, code="hot-spots-not-read", severity="doubt")
    is_bare = ~spots.has_fillet
    if is_bare.any():
        words = (
            f"The model has no fillet along {_toes_with(spots, is_bare)}, so the toe is where the walls meet. A real "
            "weld's profile moves the toe and changes its stress; give that profile's leg as `weld`."
        )
        if (is_bare & is_hot).any():
            yield Notice(words, code="no-weld-profile")
        else:
            yield Notice(words, code="no-profile-at-cool-spots", severity="note")
    is_edge = spots.is_on_an_edge & is_hot
    if is_edge.any():
        words = (
            f"A hot spot is on the edge of {spots.part[is_edge][0]}, at the end of its weld. There the stress depends "
            "on the mesh and on how the weld is returned round the end. It has been up to 50 % higher than in finer "
            "solid models."
        )
        yield Notice(words, code="mesh-dependent")
    if plan.joint.doublers:
        words = (
            "A linear analysis has no contact, so each doubler is attached by its weld alone. That is realistic only "
            "where the load pulls the doubler away from its tube. The root of that weld is not checked."
        )
        yield Notice(words, code="doubler-without-contact", severity="doubt")


def _of_oblique_stresses(spots: Spots, loaded: list[Floats]) -> Iterator[Notice]:
    for components in loaded:
        across, principal = (np.abs(hot_spot_stress(rule, components)) for rule in ("cidect", "iiw-linear"))
        if np.nanmax(principal) > _OBLIQUE * np.nanmax(across):
            words = (
                f"The stress is oblique to the toe in {spots.in_words(highest(principal))}, and CIDECT's rule reads "
                'only the component across the toe. Compare with fatigue.extrapolation = "iiw-quadratic".'
            )
            yield Notice(words, code="oblique-stress", severity="doubt")
            return

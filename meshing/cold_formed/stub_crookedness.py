"""The bow and the twist of a long column, in which each section moves as a whole."""

from collections.abc import Iterator

import numpy as np

from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.kinds.stub import Stub
from shelljoint.model.sections.open_section import OpenSection, whole_section

_MANY_WAVES = 10  # with so many local half-waves, it no longer matters which way the middle one bulges


def senses_of(stub: Stub) -> tuple[int, ...]:
    """Return the signs of the bow that may give the lowest load."""
    wanted = stub.imperfection
    if wanted.sense != "weaker":
        return (1,) if wanted.sense == "positive" else (-1,)
    return (1, -1) if (wanted.bow or wanted.twist) and not _is_alike_both_ways(stub) else (1,)


def _is_alike_both_ways(stub: Stub) -> bool:
    """Tell whether the opposite bow gives the member's mirror image in the plane of its webs."""
    wanted, ends = stub.imperfection, stub.ends
    assert wanted.half_waves
    bends_across_webs = stub.arrangement == "back-to-back" and whole_section(stub).principal_directions[0, 1] > 0.99
    has_even_waves = wanted.source == "shapes" and (wanted.half_waves % 2 == 0 or wanted.half_waves >= _MANY_WAVES)
    return bends_across_webs and has_even_waves and not (wanted.measured_points or any(ends.tilt) or ends.twist)


def crookedness(model: FEModel, stub: Stub, sense: int) -> Floats:
    """Return each node's movement in x and y."""
    if not stub.is_crooked:
        return np.zeros((len(model.nodes), 2))
    wanted, section, z = stub.imperfection, whole_section(stub), model.nodes[:, 2]
    assert wanted.bow is not None and wanted.twist is not None
    # Both follow the buckled shape: a half sine wave between pinned ends, and its square between fixed ones.
    pinned_shape = np.sin(np.pi * np.clip(z / stub.length, 0, 1))
    fixed_shape = pinned_shape**2
    bow_shape = pinned_shape if stub.ends.can_turn else fixed_shape
    twist_shape = pinned_shape if stub.ends.type == "pinned" else fixed_shape
    bow = sense * wanted.bow * np.outer(bow_shape, section.principal_directions[0])
    twist = sense * _twist_sign(section) * wanted.twist * twist_shape
    if measured := wanted.measured_points:
        bow += np.column_stack([measured.of_axis(name, z, stub.length) for name in ("bow_x", "bow_y")])
        twist += measured.of_axis("twist", z, stub.length)
    arms = (model.nodes[:, :2] - section.centroid) @ [1, 1j]  # as x + iy, so that a product rotates them
    turned = arms * (np.exp(1j * np.radians(twist)) - 1)
    return bow + np.column_stack([turned.real, turned.imag])


def _twist_sign(section: OpenSection) -> int:
    """Return the sign of twist for a positive bow. In the lowest mode the centroid moves more than the shear centre."""
    return 1 if section.shear_offset @ section.principal_directions[1] > -1e-6 else -1


def crookedness_notes(stub: Stub, sense: int) -> Iterator[str]:
    wanted = stub.imperfection
    if wanted.bow or wanted.twist:
        section = whole_section(stub)
        x, y = sense * section.principal_directions[0].round(2) + 0.0
        twist = sense * _twist_sign(section) * (wanted.twist or 0.0) + 0.0
        yield (
            f"At mid-length the member is bowed by {wanted.bow:.3g} mm towards (x, y) = ({x:g}, {y:g}), and twisted by "
            f"{twist:.3g}° from x towards y."
        )
    if measured := wanted.measured_points:
        yield f"Measured at {len(measured.z)} stations, and added to these: {', '.join(measured.columns)}."


def is_overall(model: FEModel, mode: Floats) -> bool:
    """Tell whether a buckling mode is an overall one: its sections translate and rotate, but hardly distort."""
    nodes = np.unique(np.concatenate([block.nodes[:, :4] for block in model.blocks]))
    _, level = np.unique(model.nodes[nodes, 2].round(3), return_inverse=True)
    places, moves = model.nodes[nodes, :2] @ [1, 1j], mode[nodes, :2] @ [1, 1j]
    distortion = 0.0
    for ring in (level == index for index in range(level.max() + 1)):
        arms = places[ring] - places[ring].mean()
        relative = moves[ring] - moves[ring].mean()
        turn = np.vdot(arms, relative).imag / np.vdot(arms, arms).real
        distortion += float(np.linalg.norm(relative - 1j * turn * arms)) ** 2
    return bool(distortion < 0.1 * np.linalg.norm(moves) ** 2)

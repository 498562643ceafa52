"""Moves a perfect stub's nodes to its imperfect shape, without pushing one channel through the other."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from shelljoint.meshing.cold_formed.stub_crookedness import crookedness, crookedness_notes, is_overall
from shelljoint.meshing.cold_formed.stub_section import touching_range
from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.kinds.stub import Stub
from shelljoint.model.notices import Notice
from shelljoint.model.sections.channel_placement import Placement, placements

_NO_LOCAL_MODE = (
    "Every buckling mode that was computed is an overall one, so the local imperfection is made of sine waves. "
    "Raise load.modes to reach a local mode."
)


def imperfect(model: FEModel, stub: Stub, modes: list[Floats], sense: int = 1) -> FEModel:
    """Return the model with its imperfection. `modes` are nodal eigenvectors, used if the case asks for them.

    `sense` is the sign of the bow and the twist.
    """
    wanted, warnings = stub.imperfection, list(model.warnings)
    assert wanted.local is not None and wanted.distortional is not None
    if wanted.source == "eigenmodes" and stub.is_crooked and not wanted.modes:  # the bow stands for the overall modes
        modes = [mode for mode in modes if not is_overall(model, mode)]
        if not modes:
            stub = stub.model_copy(update={"imperfection": wanted.model_copy(update={"source": "shapes"})})
            warnings.append(Notice(_NO_LOCAL_MODE, "no-local-mode", "note", ["peak_load_kN"]))
    shift = np.zeros_like(model.nodes)
    for part, placement in placements(stub).items():
        nodes = model.part_nodes(part)
        shift[nodes, :2] = _channel_shapes(stub, part, placement, model.nodes[nodes]) @ placement.axes
    if stub.imperfection.source == "eigenmodes":
        amplitudes = wanted.modes or (wanted.local,)
        for amplitude, mode in zip(amplitudes, modes, strict=False):
            lateral = mode[:, :2]
            sign = np.sign(lateral.flat[np.abs(lateral).argmax()])  # makes the largest component positive
            shift[:, :2] += amplitude * sign * lateral / np.linalg.norm(lateral, axis=1).max()
        text = f"eigenmodes at {', '.join(f'{a:.3g}' for a in amplitudes)} mm"
    else:
        text = f"{wanted.half_waves} local half-waves of {wanted.local:.3g} mm"
    shift[:, :2] += _measured_webs(model, stub)
    if stub.is_screwed:
        _keep_touching(model, stub, shift)
    shift[:, :2] += crookedness(model, stub, sense)
    count = wanted.distortional_half_waves
    waves = "one distortional half-wave" if count == 1 else f"{count} distortional half-waves"
    notes = [f"Imperfection: {text}, and {waves} of {wanted.distortional:.3g} mm (inwards positive)."]
    notes += crookedness_notes(stub, sense)
    if wanted.rule.startswith("schafer") and stub.channel.thickness >= 3 and "local" not in wanted.model_fields_set:
        warnings.append(
            Notice(
                'The Schafer and Peköz imperfections are for sheets under 3 mm; consider "en1993-1-5".',
                code="model-option",
            )
        )
    warnings += _sparse_stations(stub)
    return replace(model, nodes=model.nodes + shift, assumptions=[*model.assumptions, *notes], warnings=warnings)


def _sparse_stations(stub: Stub) -> Iterator[Notice]:
    """Warn if measurements replace a default imperfection, but are too far apart to show its half-waves."""
    wanted, L = stub.imperfection, stub.length
    if not (measured := wanted.measured_points):
        return
    assert wanted.half_waves
    half_waves = {"local": L / wanted.half_waves, "distortional": stub.channel.distortional_half_wave}
    for key, half_wave in half_waves.items():
        is_replaced = not getattr(wanted, key) and key not in wanted.model_fields_set
        if is_replaced and measured.widest_gap > half_wave / 2 and (stub.channel.lip or key == "local"):
            yield Notice(
                f"The measured stations are up to {measured.widest_gap:g} mm apart, which cannot show a {key} "
                f"half-wave of {half_wave:.0f} mm, so peak_load_kN may be too high. imperfection.{key} adds one.",
                "sparse-measurements",
                severity="doubt",
                quantities=["peak_load_kN"],
            )


def _measured_webs(model: FEModel, stub: Stub) -> Floats:
    """Return each node's movement from the webs' bulges. Channel B follows A's web where it lies on it."""
    shift = np.zeros((len(model.nodes), 2))
    if not (measured := stub.imperfection.measured_points):
        return shift
    h, b1, b2, _ = stub.channel.midline
    for part, placement in placements(stub).items():
        nodes = np.arange(len(model.nodes)) if part == "channel_a" else model.part_nodes(part)
        u, v = placement.to_local(model.nodes[nodes]).T
        across = np.sin(np.pi * np.clip(u / h, 0, 1)) * np.clip(1 - np.abs(v) / min(h, b1, b2), 0, 1)
        bulge = measured.of_wall(f"web_{part[-1]}", model.nodes[nodes, 2])
        shift[nodes] -= np.outer(bulge * across, placement.axes[1])
    return shift


def _distortional_wave(stub: Stub, along: Floats) -> Floats:
    """Return a wave with a crest of +1 at or just below mid-length, and with zero slope at a clamped end."""
    count = stub.imperfection.distortional_half_waves
    assert count
    wave = np.sin(count * np.pi * along) * (-1) ** ((count - 1) // 2)
    is_clamped = (np.minimum(along, 1 - along) <= 0.5 / count) & (stub.ends.type != "pinned")
    return np.where(is_clamped, wave * np.abs(wave), wave)


def _channel_shapes(stub: Stub, part: str, placement: Placement, points: Floats) -> Floats:
    """Return the movement (u, v) of one channel's nodes from the lean and the distortional and local shapes."""
    wanted = stub.imperfection
    assert wanted.local is not None and wanted.distortional is not None and wanted.half_waves
    h, b1, b2, _ = stub.channel.midline
    u, v = placement.to_local(points).T
    along = np.clip(points[:, 2] / stub.length, 0, 1)
    first = u < h / 2  # the node is in the half of the section that has the first flange
    inward = np.where(first, 1, -1)
    width = np.where(first, b1, b2)
    from_flange = np.where(first, u, h - u)
    on_web = v < 1e-6
    # A flange that lies on the other channel's web stays there, and the free one takes all of the lean.
    held = part == "channel_b" and stub.arrangement == "flange-to-web"
    lean_parabola = np.polyfit([0, 0.5, 1], stub.channel.leans, 2)
    lean = np.polyval(lean_parabola, along) / (1 if held else 2)
    closing = lean + wanted.distortional * _distortional_wave(stub, along)
    if measured := wanted.measured_points:
        tip1, tip2 = (measured.of_wall(f"flange{n}_{part[-1]}", points[:, 2]) for n in (1, 2))
        closing += np.where(first, tip1, tip2)
    # Each flange, with its lip, rotates rigidly about its corner with the web.
    rotation = closing / width * ~(held & first)
    move = np.column_stack([inward * rotation * v, -rotation * from_flange * (v > width / 2)])
    if wanted.source == "shapes":
        # The corners stay square: where the web bulges out, the flanges turn in. The signs make touching walls agree.
        sign = -1 if part == "channel_b" and not held else 1
        wave = sign * wanted.local * np.sin(wanted.half_waves * np.pi * along)
        widest = max(h, b1, b2) if stub.channel.lip else max(h, np.pi * max(b1, b2))
        flange = width * np.sin(np.pi * np.minimum(v / width, 1)) if stub.channel.lip else np.pi * v
        move[:, 1] += wave * h / widest * np.sin(np.pi * u / h) * on_web
        move[:, 0] -= wave * inward * flange / widest * ~on_web
    return move


def _keep_touching(model: FEModel, stub: Stub, shift: Floats) -> None:
    """Give channel B's touching wall the shape of channel A's, and let its neighbours follow smoothly."""
    left, right = touching_range(stub)
    x, y, _ = model.nodes.T
    flat = (np.abs(np.abs(y) - stub.channel.thickness / 2) < 1e-6) & (x > left - 1e-6) & (x < right + 1e-6)
    b = model.part_nodes("channel_b")
    wall_a = np.intersect1d(model.part_nodes("channel_a"), np.flatnonzero(flat))
    wall_b = b[flat[b]]
    _, opposite = KDTree(model.nodes[wall_a]).query(model.nodes[wall_b])
    correction = shift[wall_a[opposite], 1] - shift[wall_b, 1]
    distance, nearest = KDTree(model.nodes[wall_b]).query(model.nodes[b])
    fading = np.clip(1 - distance / min(stub.channel.web, *stub.channel.flanges), 0, 1)
    shift[b, 1] += correction[nearest] * fading

"""The rod rows in tension of an end plate, as T-stubs (EN 1993-1-8:2005, 6.2.6.5). Forces are in N."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from shelljoint.design.bolted.bolt_rules import thread_resistance
from shelljoint.design.bolted.t_stub import Bolt, Lengths, TStub, alpha_factor, extension_lengths, inner_lengths
from shelljoint.model.kinds.end_plate import THREAD_FACTOR, EndPlateJoint, given

GAMMA_M2 = 1.25


@dataclass(frozen=True)
class Group:
    """Rows that yield together; most often one alone."""

    rows: tuple[int, ...]  # indices into rods.rows, from the top down
    shares: tuple[Lengths, ...]
    stub: TStub
    web: float | None  # resistance of the beam's web in tension; None outside the flange
    alpha: float | None = None

    @property
    def name(self) -> str:
        return ("row " if len(self.rows) == 1 else "rows ") + "+".join(str(row + 1) for row in self.rows)

    @property
    def resistance(self) -> float:
        return min(*self.stub.resistances().values(), self.web or math.inf)


def breaking_load(joint: EndPlateJoint) -> float:
    """Return fu on the thread of one rod."""
    return THREAD_FACTOR * joint.rods.area * joint.materials[joint.rods.material].tensile_strength


def punching_load(joint: EndPlateJoint) -> float:
    """Return the resistance of the plate under one nut."""
    fu = joint.materials[joint.plate.material].tensile_strength
    return 0.6 * math.pi * given(joint.rods.nut_diameter) * joint.plate.thickness * fu / GAMMA_M2


def rod_of(joint: EndPlateJoint) -> Bolt:
    """Return a rod, whose resistance is the least of its thread's, its shank's and the plate's under the nut."""
    rods, tp = joint.rods, joint.plate.thickness
    thread = thread_resistance(breaking_load(joint), given(rods.capacity), GAMMA_M2)
    shank = rods.area * joint.materials[rods.material].yield_stress
    length = joint.column.depth + 2 * tp + rods.diameter  # the grip and half of each nut
    # Under equal moments the rod's middle does not move, and each joint elongates one half. Under unequal moments the
    # rods clamp the far plate against the column, so their whole elongation opens the near joint.
    share = 1.0 if joint.load.beta else 0.5
    return Bolt(rods.area, share * length, min(thread, shank, punching_load(joint)))


def groups_of(joint: EndPlateJoint) -> Iterator[Group]:
    """Yield each row above the beam's mid-depth alone, and each run of the rows between the flanges."""
    beam, plate = joint.beam, joint.plate
    ys = joint.rods.rows or ()
    w = given(joint.rods.gauge)
    e = (given(plate.width) - w) / 2
    fy = joint.materials[plate.material].yield_stress
    rod = rod_of(joint)
    falling = sorted((i for i, y in enumerate(ys) if y > 0), key=lambda i: -ys[i])
    top = beam.mid_depth / 2

    # The standard covers one row outside the flange, so the nearest is used. Ignoring the welds' size is safe.
    if outer := [i for i in falling if ys[i] > top]:
        row = outer[-1]
        mx = ys[row] - beam.depth / 2
        ex = given(plate.above) - mx
        lengths = extension_lengths(mx, ex, e, w)
        yield Group((row,), (lengths,), TStub(lengths, mx, ex, plate.thickness, fy, rod), None)

    inner = [i for i in falling if ys[i] < top]
    m = w / 2 - beam.thickness
    web = 2 * beam.thickness * joint.materials[beam.material].yield_stress
    for last in range(len(inner)):
        for first in range(last, -1, -1):
            rows = tuple(inner[first : last + 1])
            is_beside_flange = first == 0
            alpha = alpha_factor(m, top - beam.thickness / 2 - ys[inner[0]], e) if is_beside_flange else None
            shares = inner_lengths(m, e, [ys[row] for row in rows], alpha)
            lengths = Lengths(*map(sum, zip(*shares, strict=True)))
            stub = TStub(lengths, m, e, plate.thickness, fy, rod, len(rows))
            yield Group(rows, tuple(shares), stub, web * min(lengths), alpha)

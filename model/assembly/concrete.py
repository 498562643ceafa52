"""The strength and the stiffness of the concrete under a plate (EN 1993-1-8:2005, 6.2.5 and Table 6.11)."""

import math

import numpy as np
import shapely

from shelljoint.model.assembly.joint import Assembly


def bearing_strength(joint: Assembly, name: str) -> float:
    """Return fjd times gamma_c, in MPa."""
    block = joint.concrete[name]
    return block.bearing_strength(joint.layout.bodies[block.under].walls[0].region.convex_hull.area)


def bed_stiffness(joint: Assembly, name: str) -> float:
    """Return the bedding modulus in N/mm³: the code's k13, spread over the area within c of the welded parts."""
    block = joint.concrete[name]
    if block.stiffness:
        return block.stiffness
    layout, wall = joint.layout, joint.layout.bodies[block.under].walls[0]
    c = 1.25 * wall.thickness  # which the table takes for stiffness, in place of the c of 6.2.5
    feet = [
        shapely.multipoints(wall.locate(joining.points)[0]).buffer(c + layout.bodies[joining.weld.part].thinnest / 2)
        for joining in layout.joinings
        if joining.weld.host == block.under
    ]
    effective_area = wall.region.intersection(shapely.union_all(np.array(feet))).area
    return block.E / (1.275 * math.sqrt(effective_area))

"""The plastic resistances of a member's section, from its walls."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from shelljoint.model.assembly.bodies import Body
from shelljoint.model.assembly.parts import FlatBar

_STRIPS = 400


@dataclass(frozen=True)
class OpenSection:
    """In mm, about the member's own y and z. An I section's roots are left out, which is on the safe side."""

    A: float
    shear_areas: tuple[float, float]
    plastic_moduli: tuple[float, float]
    torsion_modulus: float

    def utilisation(self, fy: float, components: np.ndarray) -> float:
        """Return the utilisation under N, Vy, Vz, Mx, My and Mz, by the linear sum of EN 1993-1-1, 6.2.1(7)."""
        N, Vy, Vz, Mx, My, Mz = np.abs(components)
        normal = N / self.A + My / self.plastic_moduli[0] + Mz / self.plastic_moduli[1]
        shear = max(Vy / self.shear_areas[0], Vz / self.shear_areas[1]) + Mx / self.torsion_modulus
        return float(max(normal, math.sqrt(3) * shear) / fy)


def open_section(body: Body) -> OpenSection:
    places, areas, headings = [], [], []
    for wall in body.walls:
        edges = np.linspace(0, wall.profile.length, _STRIPS + 1)
        for depth in (-0.25, 0.25):
            points = wall.profile.at(edges, depth * wall.thickness)
            steps = np.diff(points, axis=0)
            lengths = np.linalg.norm(steps, axis=1)
            places.append(points[:-1] + steps / 2)
            areas.append(lengths * wall.thickness / 2)
            headings.append(steps / lengths[:, None])
    y, z = np.vstack(places).T
    area = np.concatenate(areas)
    along_y, along_z = area @ np.vstack(headings) ** 2
    if isinstance(body.section, FlatBar):  # it is sheared through its thickness
        along_z = along_y

    def plastic_modulus(levels: np.ndarray) -> Any:
        neutral_axis = np.quantile(levels, 0.5, weights=area, method="inverted_cdf")  # it halves the area
        return area @ np.abs(levels - neutral_axis)

    about_y, about_z = plastic_modulus(z), plastic_modulus(y)
    torsion = sum(wall.profile.length * wall.thickness**2 / 2 for wall in body.walls)
    return OpenSection(float(area.sum()), (along_y, along_z), (about_y, about_z), torsion)

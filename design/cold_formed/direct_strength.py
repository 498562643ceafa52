"""The Direct Strength Method for columns, as given by Bastos (2019), Eqs 3.1 to 3.6. Loads are in N."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from shelljoint.design.cold_formed.finite_strip import Signature, fixed_end_loads, global_load
from shelljoint.model.kinds.stub import Channel
from shelljoint.model.materials import Material
from shelljoint.model.sections.buckling_curves import AISC_ELASTIC_FROM, american_strut_factor

PHI_COMPRESSION = 0.85  # AISI S100-16, E2 to E4 (LRFD)
PHI_TENSION = 0.9  # on the yield of the gross section, D2


@dataclass(frozen=True)
class Strut:
    """A column's squash load and elastic buckling loads, and the nominal strengths that follow from them."""

    Py: float
    PcrG: float
    PcrL: float
    PcrD: float | None = None

    @property
    def PnG(self) -> float:
        return self.Py * american_strut_factor(math.sqrt(self.Py / self.PcrG))

    @property
    def lambda_L(self) -> float:
        return math.sqrt(self.PnG / self.PcrL)

    @property
    def lambda_D(self) -> float:
        return math.sqrt(self.Py / self.PcrD) if self.PcrD else 0.0

    @property
    def PnL(self) -> float:
        """Local buckling in interaction with global buckling."""
        ratio = self.lambda_L**-0.8
        return self.PnG * (1 if self.lambda_L <= 0.776 else (1 - 0.15 * ratio) * ratio)

    @property
    def PnD(self) -> float:
        if self.lambda_D <= 0.561:
            return self.Py
        ratio = self.lambda_D**-1.2
        return self.Py * (1 - 0.25 * ratio) * ratio

    @property
    def local_formula(self) -> str:
        overall = "0.658^(Py / PcrG) Py" if self.Py / self.PcrG <= AISC_ELASTIC_FROM**2 else "0.877 PcrG"
        local = "PnG" if self.lambda_L <= 0.776 else "PnG (1 - 0.15 / lambda_L^0.8) / lambda_L^0.8"
        return f"PnG = {overall}; lambda_L = sqrt(PnG / PcrL); Pn = {local}"

    @property
    def distortional_formula(self) -> str:
        strength = "Py" if self.lambda_D <= 0.561 else "Py (1 - 0.25 / lambda_D^1.2) / lambda_D^1.2"
        return f"lambda_D = sqrt(Py / PcrD); Pn = {strength}"

    @property
    def Pn(self) -> float:
        return min(self.PnL, self.PnD)

    def times(self, count: int) -> "Strut":
        """Return `count` such columns side by side."""
        return Strut(count * self.Py, count * self.PcrG, count * self.PcrL, self.PcrD and count * self.PcrD)


def column_of(signature: Signature, material: Material, length: float, *, fixed: bool) -> Strut:
    """Return a column whose ends are fixed, or else pinned and free to warp."""
    distortional = signature.distortional.load if signature.distortional else None
    pinned = signature.local.load, distortional
    return Strut(
        signature.area * material.yield_stress,
        global_load(signature, material, length / 2 if fixed else length),
        *(fixed_end_loads(signature, length) if fixed else pinned),
    )


def broken_limits(channel: Channel, material: Material, key: str) -> Iterator[str]:
    """Yield each limit of applicability (AISI S100-16, Table B4.1-1) that the channel in table `key` exceeds."""
    t, bend = channel.thickness, channel.inside_radius + channel.thickness
    flange = max(channel.flanges) - (2 if channel.lip else 1) * bend
    limits = (
        ("flat web / thickness", (channel.web - 2 * bend) / t, 500),
        ("flat flange / thickness", flange / t, 160 if channel.lip else 60),
        ("flat lip / thickness", (channel.lip - bend) / t, 60),
        ("lip / flange", channel.lip / min(channel.flanges), 0.7),
        ("radius / thickness", channel.inside_radius / t, 20),
        ("fy", material.yield_stress, 655),
    )
    for name, value, limit in limits:
        if value > limit:
            yield f"{key}: {name} = {value:.3g} exceeds the Direct Strength Method's limit of {limit:g}"

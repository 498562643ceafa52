"""The bolts, welds and sections of the bolted kinds, under a multiple of their design loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from shelljoint.design.bolted.i_section_assembly import RowForce, moment_of
from shelljoint.design.bolted.i_section_members import member_modes, steel_of
from shelljoint.design.bolted.i_section_shear import bearings, plate_and_weld_modes
from shelljoint.design.bolted.i_section_tension import TensionZone
from shelljoint.design.bolted.i_section_walls import welded_walls
from shelljoint.design.bolted.i_section_welds import worked_welds
from shelljoint.design.bolted.t_stub_pair import tearing_modes
from shelljoint.design.formulas import explained
from shelljoint.design.verification.bolts import Ply, RowChecks
from shelljoint.model.checks import Mode
from shelljoint.model.kinds.i_section_joint import ISectionJoint
from shelljoint.model.kinds.t_stub import TStubPair


@dataclass(frozen=True)
class TStubChecks:
    pair: TStubPair

    @cached_property
    def _by_formula(self) -> list[Mode]:
        pair = self.pair
        A, fy = pair.web.thickness * pair.flange.length, pair.materials[pair.web_material].yield_stress
        values = {"A_mm2": A, "fy_MPa": fy, "gamma_M0": pair.design.gamma_M0}
        section = Mode(
            "web yields in tension", "EN 1993-1-1:2005, 6.2.3", A * fy / pair.design.gamma_M0 / 1e3, values=values
        )
        section = explained(section, "web", "member", "N_Rd = A fy / gamma_M0")
        return [*tearing_modes(pair), section]

    def modes(self, factor: float, tensions: Sequence[float]) -> list[Mode]:
        """`tensions` are those of one bolt in each row, in N."""
        pair, pull = self.pair, factor * (self.pair.load.tension or 0.0) / 1e3
        flange = Ply(pair.flange.thickness, pair.materials[pair.flange.material])
        bolts = RowChecks(pair.bolts, pair.design, {"flange": flange}).modes(tensions, None)
        return [*bolts, *(replace(mode, action=pull) for mode in self._by_formula)]

    def unchecked(self) -> Iterator[str]:
        yield from ()


@dataclass(frozen=True)
class EndPlateChecks:
    joint: ISectionJoint

    @cached_property
    def _zone(self) -> TensionZone:
        return TensionZone(self.joint)

    @cached_property
    def _bolts(self) -> RowChecks:
        joint, resistances = self.joint, bearings(self.joint)
        plies = {
            "end plate": Ply(joint.plate.thickness, steel_of(joint, "plate"), resistances["plate"]),
            "column's flange": Ply(joint.column.flange_thickness, steel_of(joint, "column"), resistances["column"]),
        }
        return RowChecks(joint.bolts, joint.design, plies)

    def modes(self, factor: float, tensions: Sequence[float]) -> list[Mode]:
        """`tensions` are those of one bolt in each row, in N."""
        load, factor = self.joint.load, max(factor, 1e-9)
        moment, shear = factor * load.moment_size, factor * load.shear_size
        scaled = load.model_copy(update={"moment": factor * (load.moment or 0.0), "shear": shear})
        shear_modes = [replace(mode, action=shear / 1e3) for mode in plate_and_weld_modes(self.joint)]
        in_shear = shear_modes if shear else []
        members = member_modes(self.joint.model_copy(update={"load": scaled}))
        return [*self._bolts.modes(tensions, shear), *self._welds(moment, tensions), *in_shear, *members]

    def _welds(self, moment: float, tensions: Sequence[float]) -> Iterator[Mode]:
        """The rows share the moment as the model's bolts do. Their prying adds nothing to the welds."""
        pulls = {row: RowForce(max(tensions[row], 1e-6), "") for row in self._zone.rows}
        scale = moment / moment_of(self._zone, pulls)
        forces = {row: RowForce(scale * pull.force, "") for row, pull in pulls.items()}
        return (weld.mode(1.0) for weld in worked_welds(self._zone, forces))

    def unchecked(self) -> Iterator[str]:
        for wall in (wall for wall in welded_walls(self.joint) if not wall.is_given):
            yield f'the weld of {wall.name}, which is not given (give {wall.key} as a size, or as "butt")'

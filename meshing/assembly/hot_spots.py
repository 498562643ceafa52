"""The linear models in which a joint's hot-spot stresses are read."""

from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

from shelljoint.meshing.assembly.body import JointMesh, mesh_joint
from shelljoint.meshing.assembly.joint import patches_of
from shelljoint.meshing.assembly.loading import load_joint
from shelljoint.meshing.assembly.sizes import HotSpotMeshOptions
from shelljoint.meshing.assembly.toes import toes_of
from shelljoint.meshing.steel import elastic_copy
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.statics import Loading
from shelljoint.model.assembly.symmetry import mirrors_of
from shelljoint.model.assembly.walls import TOUCHING
from shelljoint.model.errors import AnalysisError
from shelljoint.model.fe import FEModel, Force, Step
from shelljoint.model.fe.node_sets import JointSet, TubeSet

_FINER = 1.0, 1.06, 1.13


class LinearModels:
    """Load cases with the same planes of symmetry and the same loaded patches share one mesh."""

    def __init__(self, joint: Assembly) -> None:
        self._joint = joint
        self._meshes: dict[object, JointMesh] = {}

    def under(self, loading: Loading) -> FEModel:
        """Return the model under the loads as they are given."""
        unloaded = self._mesh(loading)
        mesh = replace(unloaded, model=deepcopy(unloaded.model))
        load_joint(self._joint, mesh, loading)
        model = mesh.model
        (drive,) = model.sets[TubeSet.DRIVE].tolist()
        step = Step("linear", forces=[Force(drive, 0, -loading.scale / 2 ** len(model.mirrors))])
        return replace(elastic_copy(model), steps=[step], title=self._joint.name)

    def _mirrors(self, loading: Loading) -> list[int]:
        """Return the planes of symmetry that contain no weld. A plane would replace its weld, leaving no toe."""
        joinings = self._joint.layout.joinings
        found = mirrors_of(self._joint, loading) if self._joint.symmetry else []
        return [axis for axis in found if all(abs(each.points[:, axis]).max() > TOUCHING for each in joinings)]

    def _mesh(self, loading: Loading) -> JointMesh:
        mirrors, patches = self._mirrors(loading), patches_of(loading)
        key = tuple(mirrors), tuple((patch.part, patch.wall, patch.area.bounds) for patch in patches)
        if key not in self._meshes:
            mesh = self._sound_mesh(mirrors, patches)
            mesh.model.toes = toes_of(self._joint, mesh)
            del mesh.model.sets[JointSet.TIED]  # the welds' forces are not read
            self._meshes[key] = mesh
        return self._meshes[key]

    def _sound_mesh(self, mirrors: list[int], patches: list[Patch]) -> JointMesh:
        """Where the rows of two welds cross, gmsh may fail on one division and succeed on the next."""
        wanted = self._joint.mesh
        *first, last = (HotSpotMeshOptions(quality=wanted.quality, refinement=wanted.refinement * by) for by in _FINER)
        for options in first:
            with suppress(AnalysisError):
                return mesh_joint(self._joint, options, mirrors, patches)
        return mesh_joint(self._joint, last, mirrors, patches)

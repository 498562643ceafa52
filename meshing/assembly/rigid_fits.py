"""The rigid motion that best fits a group of nodes, and the nodal forces that add up to a given force and moment."""

from dataclasses import dataclass

import numpy as np

from shelljoint.meshing.links import collect
from shelljoint.model.fe import FEModel, Floats, Ints, Term


@dataclass(frozen=True)
class RigidFit:
    nodes: Ints
    matrix: Floats  # (6, nodes, 3): from their movements to the movement of the centre, and the rotation

    def terms(self, motion: Floats) -> list[Term]:
        """Return the terms of a weighted sum of the three translations and three rotations."""
        factors = np.tensordot(motion, self.matrix, 1)
        rows, dofs = np.nonzero(np.abs(factors) > 1e-9)
        return collect(zip(self.nodes[rows].tolist(), dofs.tolist(), factors[rows, dofs].tolist(), strict=True))

    def add_forces(self, forces: Floats, components: Floats) -> None:
        """Add to the model's (nodes, 3) forces those whose resultant about the centre has these six components."""
        np.add.at(forces, self.nodes, np.tensordot(components, self.matrix, 1))


def symmetric_motions(planes: list[int]) -> np.ndarray:
    """Tell which of the three movements and three rotations the planes of symmetry allow."""
    can_move = [axis not in planes for axis in range(3)]
    can_rotate = [set(planes) <= {axis} for axis in range(3)]  # a plane allows rotation only about its normal
    return np.array(can_move + can_rotate)


def rigid_fit(
    model: FEModel, nodes: Ints, weights: Floats, centre: Floats, planes: list[int], along: Floats | None = None
) -> RigidFit:
    """Fit by weighted least squares. The centre lies on the planes. With `along`, only that component counts."""
    arms = model.nodes[nodes] - centre
    reach = float(np.linalg.norm(arms, axis=1).max())
    turning = np.cross(np.eye(3)[:, None], arms / reach)
    modes = np.concatenate([np.broadcast_to(np.eye(3)[:, None], turning.shape), turning])
    modes = modes * symmetric_motions(planes)[:, None, None]
    if along is not None:
        modes = (modes @ along)[..., None] * along
    weighted = modes * weights[:, None]
    inverse = np.linalg.pinv(np.einsum("and,bnd->ab", weighted, modes), 1e-10, hermitian=True)
    return RigidFit(nodes, np.tensordot(inverse / np.repeat([1, reach], 3)[:, None], weighted, 1))

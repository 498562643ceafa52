"""A pair of T-stubs to its FE model: half of one of them, on the plane where they meet."""

from dataclasses import replace

import numpy as np

from shelljoint.meshing.bolted.bolt_rows import BOLT_ASSUMPTIONS, Ply, add_bolts
from shelljoint.meshing.bolted.drilled_plates import DENSITY, DrilledPlate, Lines, hinge_strip, placed
from shelljoint.meshing.bolted.roots import ROOT_ASSUMPTION, keep_flat_beside_web
from shelljoint.meshing.bolted.steps import Push, bolted_steps
from shelljoint.meshing.contact import opened, plane_contact_points
from shelljoint.meshing.grids import joined, rectangle, spaced
from shelljoint.meshing.links import hold, symmetry
from shelljoint.meshing.quality import check_mesh
from shelljoint.meshing.steel import elastic_copy, steel_of
from shelljoint.model.fe import Block, Contact, Faces, FEModel
from shelljoint.model.fe.node_sets import EndPlateSet, PlateContact, TStubSet
from shelljoint.model.kinds.end_plate import given
from shelljoint.model.kinds.t_stub import TStubPair

_SEATS, _FLANGE = 0, 1  # the first blocks
_FIRST_OPENING, _LARGEST_OPENING = 0.003, 0.04  # of the lever arm


def build(pair: TStubPair) -> FEModel:
    """Return the whole analysis of a resolved pair."""
    model, reach = _shells(pair)
    check_mesh(model)
    flange, web, half = model.part_nodes("flange"), model.part_nodes("web"), pair.flange.length / 2
    root = np.intersect1d(flange, web)
    heights = model.nodes[web, 2]
    grip = web[heights > heights.max() - 1e-6]
    model.restraints += symmetry(model, root, 0) + hold(np.setdiff1d(web, root), 0) + hold(grip, 1)
    keep_flat_beside_web(model, flange, reach, (-half, half))
    _add_prying(model, pair)
    add_bolts(model, pair.bolts, [Ply(_SEATS, 1)], 0.0)

    ram = model.add_node(model.nodes[grip].mean(axis=0))
    model.equations += [[(node, 2, 1.0), (ram, 1, -1.0), (ram, 0, -1.0)] for node in grip.tolist()]
    model.sets |= {TStubSet.ROOT: root, TStubSet.GRIP: grip, EndPlateSet.RAM: np.array([ram])}
    model.boundary_sets = [TStubSet.GRIP]
    model.steps = bolted_steps(model, pair.bolts.row_numbers, pair.bolts.pretension, _pull(pair))
    model.assumptions += [
        "Flange and web are mid-surface shells. The two T-stubs are equal, so their flanges do not slide.",
        ROOT_ASSUMPTION,
        *BOLT_ASSUMPTIONS,
        "The web stays elastic, and its strength is checked by formula.",
    ]
    if pair.load.analysis == "stiffness":
        return replace(elastic_copy(model), contacts=model.contacts)
    return replace(model, load_steps=2)


def _shells(pair: TStubPair) -> tuple[FEModel, float]:
    """Return the flange and the web, and how far the root reaches."""
    t, half, wall = pair.flange.thickness, pair.flange.length / 2, pair.web.wall
    density = DENSITY[pair.mesh.quality] * pair.mesh.refinement
    strip = hinge_strip(pair.bolts, wall, t, density)
    across = Lines((0.0, pair.flange.width / 2), strip)
    reach = across.add_web(wall)
    plate = DrilledPlate.of(across, Lines((-half, half), strip), pair.bolts, density)
    height = wall.fillet + max(pair.m, 2 * t)
    web = rectangle(plate.y, spaced(t / 2, t + height, 2, 2))
    mesh = joined(
        {"seats": placed(plate.seats, 2, t / 2), "flange": placed(plate.cells, 2, t / 2), "web": placed(web, 0, 0)}
    )
    for group in mesh.groups:
        mesh.orient(group, [1, 0, 0] if group == "web" else [0, 0, 1])
    seats, flange, web_cells = (shapes["quad8"] for shapes in mesh.groups.values())
    steel = steel_of(pair.materials[pair.flange.material])
    blocks = [Block("flange", "quad8", cells, steel, t, 2) for cells in (seats, flange)]
    blocks.append(
        Block("web", "quad8", web_cells, steel_of(pair.materials[pair.web_material], plastic=False), wall.thickness / 2)
    )
    return FEModel(mesh.nodes, blocks, pair.name, mirrors=[0, 2]), reach


def _add_prying(model: FEModel, pair: TStubPair) -> None:
    underside = [Faces(i, np.arange(len(model.blocks[i].nodes)), "negative") for i in (_SEATS, _FLANGE)]
    points = plane_contact_points(model, underside, given(pair.contact.stiffness), 2)
    points = opened(points, (points.centres[:, 0] < pair.bolts.gauge / 2) & (not pair.bolts.pretension))
    model.contacts.append(Contact(underside, [], given(pair.contact.stiffness), 0.0, PlateContact.PRYING, points))


def _pull(pair: TStubPair) -> Push:
    """Return the pull in mm of the pair's opening. It goes a little further, since the web stretches too."""
    further = 1.1 * given(pair.load.displacement) + 1 if pair.load.analysis == "full" else None
    largest = _LARGEST_OPENING * pair.m / DENSITY[pair.mesh.quality] ** 0.5
    return Push(0.5, _FIRST_OPENING * pair.m, min(largest, (further or largest) / 4), further)

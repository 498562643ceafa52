"""Keeps the module paths and class names of earlier releases importable."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType

# Each package, the one from which modules moved into it, and those modules; OLD>NEW where the name changed too.
_MOVES = [
    ("datafiles", "", "textfiles>decoding numerals tables columns units curvefiles>curves"),
    ("casefiles", "", "loading overrides refusals>messages schema>keys casefile>toml_text embedding>attached_files"),
    ("casefiles", "", "bundled"),
    ("pipeline", "", "solving presenting>drawing folders results checking analyses"),
    ("pipeline.analyses", "analyses.", "tubular>rig_joint stub end_plate laced_column"),
    ("pipeline", "sweeps.", "machine"),
    ("sweeps.points", "sweeps.", "values key_units study study_file point_table point_columns planning"),
    ("sweeps.running", "sweeps.", "attempt worker local executors survey"),
    ("sweeps.running.slurm", "sweeps.", "slurm>commands arrays array_task jobscript"),
    ("sweeps.running.slurm", "sweeps.", "feeding following queue_view task_log"),
    ("sweeps.tables", "sweeps.", "rows table outputs combinations"),
    ("cli", "", "diagnosis"),
    ("model", "", "kinds"),
    ("model.kinds", "model.", "tubular>rig_joint truss_joint>frame_joint flange column_base"),
    ("model.kinds", "model.", "stub laced_column t_stub end_plate i_section_joint"),
    ("model.materials", "model.", "coupon"),
    ("model.sections", "model.", "hollow>tubes i_section channel_walls"),
    ("model.fastenings", "model.", "bolt bolted>bolt_rows fasteners>connection_parts"),
    ("model.planar", "model.", "hollow_joint>description frame_forces"),
    ("model.options", "model.", "solvable"),
    ("model.fe", "model.", "raw shapes node_sets"),
    ("postproc.criteria", "postproc.", "common moment_rotation sections"),
    ("compat", "postproc.", "strain_gauges>retired"),
    ("postproc.criteria", "postproc.", "tubular>rig_axial stub end_plate laced_column"),
    ("postproc.report", "postproc.", "frames html labels paraview pictures plots raster scenes signature views"),
    ("postproc.report", "postproc.", "sweep_plots sweep_report>sweep_page sweep_series"),
    ("meshing", "meshing.", "rods>bolts"),
    ("meshing.hollow", "meshing.", "tubular>rig_joint"),
    ("meshing.hollow", "meshing.hollow.", "tubular>rig_joint truss_joint>frame_joint"),
    ("postproc.criteria", "postproc.criteria.", "tubular>rig_axial tubular_moment>rig_moment truss_joint>frame_joint"),
    ("pipeline.analyses", "pipeline.analyses.", "tubular>rig_joint truss_joint>frame_joint"),
    ("compat", "meshing.", "tubular_surfaces"),
    ("meshing.bolted", "meshing.", "end_plate end_plate_surfaces"),
    ("meshing.cold_formed", "meshing.", "stub stub_imperfection stub_section laced_column bars"),
    ("design.hollow", "design.", "chs_joint rhs_joint gusset"),
    ("design.hollow", "design.", "welded_joint>frame_joint tubular_joint>rig_joint joint_frame>rig_statics"),
    ("design.bolted", "design.", "end_plate end_plate_components end_plate_rows end_plate_silva t_stub prying"),
    ("design.bolted", "design.", "flange column_base base_pressure"),
    ("design.cold_formed", "design.", "stub direct_strength finite_strip laced_column laced_stability"),
]
_NEW_PATHS = {
    f"shelljoint.{source}{names[0]}": f"shelljoint.{package}.{names[-1]}"
    for package, source, modules in _MOVES
    for names in (module.split(">") for module in modules.split())
}
# By former path: each former name, and where it is now.
_RENAMED = {
    "shelljoint.columns": {"Column": "TableColumn"},
    "shelljoint.tables": {"Row": "TableRow"},
    "shelljoint.design.direct_strength": {"Column": "Strut"},
    "shelljoint.postproc.sections": {"Section": "EdgeSection"},
    "shelljoint.postproc.sweep_series": {"Layout": "PlotLayout"},
}
_RETIRED = "shelljoint.compat.retired"
# By former path: each name that has left that module, and the module that has it now.
_LEFT = {
    "shelljoint.curvefiles": {"read_coupon": _RETIRED, "read_measured": _RETIRED},
    "shelljoint.design.gusset": {
        "CLEARANCE": "shelljoint.model.kinds.gusset",
        "TOP_WELD_FACTOR": "shelljoint.design.hollow.gusset_welds",
    },
    "shelljoint.design.tubular_joint": {"ChordActions": _RETIRED},
    "shelljoint.postproc.moment_rotation": {"few_points": _RETIRED},
    "shelljoint.postproc.paraview": {"write_frame": _RETIRED},
    "shelljoint.sweeps.planning": {"refuse_unvaried": _RETIRED},
    "shelljoint.meshing.stub_section": {"Placement": "shelljoint.model.sections.channel_placement"},
    "shelljoint.sweeps.rows": {"SweepResult": "shelljoint.sweeps.tables.result"},
}


class FormerModules:
    """An importer that answers a former path with the very module that has replaced it."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, origin=name) if name in _NEW_PATHS else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def get_code(self, name: str) -> CodeType:
        """Serve `python -m`, with which stored job scripts start their tasks."""
        return find_spec(_NEW_PATHS[name]).loader.get_code(_NEW_PATHS[name])  # type: ignore[union-attr]

    def exec_module(self, placeholder: ModuleType) -> None:
        module = sys.modules[placeholder.__name__] = import_module(_NEW_PATHS[placeholder.__name__])
        for former, current in _RENAMED.get(placeholder.__name__, {}).items():
            setattr(module, former, getattr(module, current))
        for name, home in _LEFT.get(placeholder.__name__, {}).items():
            setattr(module, name, getattr(import_module(home), name))

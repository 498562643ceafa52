"""All that the program knows of each kind of case. Code is named by import path, so a command loads only its own."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pkgutil import resolve_name
from typing import Any

TRUSS = "truss"  # the one kind that is no single joint
_AS_A_JOINT = "pipeline.verification.general"


@dataclass(frozen=True)
class Kind:
    """Labels and units of results need no entry, since they are read from the results' names."""

    parameters: str  # a subclass of model.params.Case
    check: str  # a function from the resolved case to a model.checks.CheckReport
    analysis: str | None = None  # a module with the functions of pipeline.analyses.Analysis; None if only checked
    axes: tuple[str, str] = ("displacement", "load")  # of curve.csv, and so of a measured curve
    bending_keys: tuple[str, ...] = ()  # of [load]; with any of them the curve is a moment against a rotation
    key_units: Mapping[str, str] = field(default_factory=dict)  # of dotted keys whose type does not name one
    template: str = ""  # a function from the resolved case to the tables of a general joint
    template_assumptions: str = ""  # one that yields what it supposes, if the kind is always solved that way
    sketch: str = ""  # a function from the resolved case to its dimensioned drawing
    verification: str = ""  # a module like `analysis`, for a case that is verified
    # The rest is for a kind with an analysis.
    answer: str = ""  # the result that an engineer came for
    other_answers: tuple[str, ...] = ()  # one of them takes its place under some actions
    linear_answer: str = ""  # takes its place in an analysis of buckling or stiffness alone
    counterparts: Mapping[str, str] = field(default_factory=dict)  # design_X stands beside X unless it is listed
    extraction_tables: tuple[str, ...] = ()  # they change what is read from a solve, and need no new one
    limits: tuple[str, ...] = ()  # the keys of [limits] that its criteria have
    history_keys: tuple[str, ...] = ()  # the columns in which its [history] may be given; none if it stays elastic
    views: str = "postproc.report.views:views_of"  # a function from the FE model to its pictures' Views
    suites: tuple[str, ...] = ()  # in cases/validation
    random_case: str = ""  # a function that draws a case's tables for the census
    census_count: int = 0
    usual_cost: tuple[float, float] = (6, 25)  # seconds of solving and MB of files on the standard mesh, for forecasts
    page: str = ""  # in docs/, if it is not named after the kind
    is_checked_in_sweeps: bool = False  # unless a sweep is asked to solve; release 0.1 could only check it

    @property
    def is_verified_as_a_joint(self) -> bool:
        """Its design calculation is that of the general joint, and not one of its own model."""
        return self.verification == _AS_A_JOINT

    def axes_of(self, tables: Mapping[str, Any]) -> tuple[str, str]:
        """Return the axes for a case's tables, which are not validated yet."""
        load = tables.get("load")
        load = load if isinstance(load, Mapping) else {}
        is_bent = str(load.get("action")).endswith("moment") or load.keys() & set(self.bending_keys)
        return ("rotation", "moment") if is_bent else self.axes


_TUBE_LIMITS = ("indentation", "rotation", "strain")
IN_FACTORS, IN_FORCES = ("load_factor", "displacement_mm"), ("load_kN", "displacement_mm")
IN_MOMENTS = ("moment_kNm", "rotation_mrad")
_OF_HOT_SPOTS = ("fatigue_damage", "scf_max", "hot_spot_stress_MPa")


def _welded(parameters: str, random_case: str, census_count: int) -> Kind:
    return Kind(
        f"model.kinds.frame_joint:{parameters}",
        "design.hollow.frame_joint:check",
        "pipeline.analyses.frame_joint",
        template="model.assembly.templates:of_frame",
        verification=_AS_A_JOINT,
        answer="load_factor",
        other_answers=_OF_HOT_SPOTS,
        extraction_tables=("fatigue",),
        suites=("hollow-joints",),
        limits=_TUBE_LIMITS,
        history_keys=IN_FACTORS,
        views="postproc.report.views:planar_joint_views",
        sketch="postproc.report.sketches.hollow:frame",
        random_case=f"benchmarks.random_joints:{random_case}",
        census_count=census_count,
        page="frame-forces",
        is_checked_in_sweeps=True,
    )


def _templated(module: str, parameters: str, check: str) -> Kind:
    """Return a kind that is solved as a general joint."""
    return Kind(
        parameters,
        check,
        "pipeline.analyses.templated",
        template=f"pipeline.templates.{module}:tables",
        template_assumptions=f"pipeline.templates.{module}:assumptions",
        verification=_AS_A_JOINT,
        answer="load_factor",
        limits=("rotation", "strain"),
        history_keys=IN_FACTORS,
        views="postproc.report.views:any_joint_views",
        sketch=f"pipeline.templates.drawing:{module}",
        random_case=f"benchmarks.random_connections:{module}",
        census_count=15,
        suites=("bolted-joints",),
        usual_cost=(12, 40),
        page="connections",
        is_checked_in_sweeps=True,
    )


# Makes a kind whose result is a moment-rotation curve, and which is classified for a frame.
_beam_to_column = partial(
    Kind,
    axes=("rotation", "moment"),
    answer="moment_resistance_kNm",
    linear_answer="initial_stiffness_kNm_per_rad",
    counterparts={
        "design_moment_kNm": "moment_resistance_kNm",
        "design_stiffness_kNm_per_rad": "initial_stiffness_kNm_per_rad",
    },
    extraction_tables=("frame",),
    limits=("rotation",),
    history_keys=IN_MOMENTS,
)

KINDS = {
    "joint": Kind(
        "model.assembly.joint:Assembly",
        "design.assembly.joint:check",
        "pipeline.analyses.assembly",
        verification=_AS_A_JOINT,
        answer="load_factor",
        limits=_TUBE_LIMITS,
        history_keys=IN_FACTORS,
        other_answers=_OF_HOT_SPOTS,
        linear_answer="initial_stiffness_per_mm",
        extraction_tables=("fatigue",),
        views="postproc.report.views:any_joint_views",
        sketch="postproc.report.sketches.assembly:joint",
        suites=("any-joint",),
        random_case="benchmarks.random_nodes:joint",
        census_count=100,
        usual_cost=(20, 80),
    ),
    "tubular": Kind(
        "model.kinds.rig_joint:TubularJoint",
        "design.hollow.rig_joint:check",
        "pipeline.analyses.rig_joint",
        template="model.assembly.templates:of_rig",
        key_units={
            **dict.fromkeys(("gap", "brace1.weld", "brace2.weld", "load.displacement"), "mm"),
            "load.chord_preload": "N",
        },
        answer="resistance_kN",
        other_answers=("moment_resistance_kNm", *_OF_HOT_SPOTS),
        counterparts={"design_load_kN": "resistance_kN", "design_moment_kNm": "moment_resistance_kNm"},
        limits=_TUBE_LIMITS,
        history_keys=IN_FORCES,
        extraction_tables=("criterion", "frame", "fatigue"),
        views="postproc.report.views:planar_joint_views",
        sketch="postproc.report.sketches.hollow:rig",
        suites=("yt-joint", "hollow-joints", "hollow-stiffness", "hot-spots"),
        random_case="benchmarks.random_joints:tubular",
        census_count=150,
    ),
    "stub": Kind(
        "model.kinds.stub:Stub",
        "design.cold_formed.stub:check",
        "pipeline.analyses.stub",
        key_units={
            **dict.fromkeys(("channel.lip", "channel.radius", "screws.end_distance", "load.displacement"), "mm"),
            **dict.fromkeys(("imperfection.local", "imperfection.distortional"), "mm"),
            **dict.fromkeys(("ends.tilt", "ends.twist"), "degrees"),
        },
        answer="peak_load_kN",
        linear_answer="buckling_load_kN",
        counterparts={"design_load_kN": "peak_load_kN"},
        history_keys=IN_FORCES,
        views="postproc.report.views:member_views",
        sketch="postproc.report.sketches.cold_formed:stub",
        suites=("stub-2u", "stub-independent", "stub-effects", "long-columns"),
        random_case="benchmarks.random_cases:stub",
        usual_cost=(12, 50),
        census_count=20,
    ),
    "end-plate": _beam_to_column(
        "model.kinds.end_plate:EndPlateJoint",
        "design.bolted.end_plate:check",
        "pipeline.analyses.end_plate",
        key_units={
            **dict.fromkeys(("column.radius", "beam.radius"), "mm"),
            **dict.fromkeys(("rods.capacity", "rods.pretension", "load.column_axial"), "N"),
            "load.rotation": "mrad",
        },
        views="postproc.report.views:beam_joint_views",
        sketch="postproc.report.sketches.bolted:end_plate",
        suites=("end-plate",),
        random_case="benchmarks.random_cases:end_plate",
        usual_cost=(16, 73),
        census_count=15,
    ),
    "i-section-end-plate": _beam_to_column(
        "model.kinds.i_section_joint:ISectionJoint",
        "design.bolted.i_section_joint:check",
        "pipeline.analyses.i_section_joint",
        template="pipeline.templates.i_section_joint:tables",
        verification="pipeline.verification.bolted",
        views="postproc.report.views:i_section_views",
        sketch="postproc.report.sketches.bolted:i_section_joint",
        suites=("i-section-end-plate",),
        random_case="benchmarks.random_bolted:i_section_joint",
        usual_cost=(6, 36),
        census_count=15,
    ),
    "t-stub": Kind(
        "model.kinds.t_stub:TStubPair",
        "design.bolted.t_stub_pair:check",
        "pipeline.analyses.t_stub",
        template="pipeline.templates.t_stub:tables",
        verification="pipeline.verification.bolted",
        answer="plastic_resistance_kN",
        linear_answer="initial_stiffness_kN_per_mm",
        counterparts={
            "design_load_kN": "plastic_resistance_kN",
            "design_stiffness_kN_per_mm": "initial_stiffness_kN_per_mm",
        },
        limits=("rotation",),
        history_keys=IN_FORCES,
        views="postproc.report.views:t_stub_views",
        sketch="postproc.report.sketches.bolted:t_stub",
        suites=("t-stub",),
        random_case="benchmarks.random_bolted:t_stub",
        usual_cost=(1, 4),
        census_count=20,
    ),
    "laced-column": Kind(
        "model.kinds.laced_column:LacedColumn",
        "design.cold_formed.laced_column:check",
        "pipeline.analyses.laced_column",
        key_units={
            **dict.fromkeys(("channel.lip", "channel.radius", "lacing.lip", "lacing.radius"), "mm"),
            "load.compression": "N",
        },
        answer="collapse_load_kN",
        linear_answer="buckling_load_kN",
        counterparts={"design_load_kN": "collapse_load_kN"},
        views="postproc.report.views:member_views",
        sketch="postproc.report.sketches.cold_formed:laced_column",
        suites=("laced-column",),
        random_case="benchmarks.random_cases:laced_column",
        census_count=5,
    ),
    "k-joint": _welded("KJoint", "k_joint", 20),
    "t-joint": _welded("SingleBraceJoint", "t_joint", 10),
    "x-joint": _welded("SingleBraceJoint", "x_joint", 10),
    "gusset": replace(
        _templated("gusset", "model.kinds.gusset:Gusset", "design.hollow.gusset:check"), limits=_TUBE_LIMITS
    ),
    "flange": replace(
        _templated("flange", "model.kinds.flange:Flange", "design.bolted.flange:check"),
        analysis="pipeline.analyses.flange",
        bending_keys=("moment", "rotation"),
        answer="resistance_kN",
        other_answers=("moment_resistance_kNm",),
        counterparts={"design_moment_kNm": "moment_resistance_kNm"},
        history_keys=IN_FORCES,
    ),
    "column-base": replace(
        _templated("column_base", "model.kinds.column_base:ColumnBase", "design.bolted.column_base:check"),
        key_units={"load.compression": "N"},
    ),
    TRUSS: Kind("model.kinds.truss:Truss", "trusses.api:check"),
}
SOLVABLE_KINDS = {name: kind for name, kind in KINDS.items() if kind.analysis}
SUITES = tuple(dict.fromkeys(suite for kind in KINDS.values() for suite in kind.suites))


def resolve(path: str) -> Any:
    """Import one entry of a Kind."""
    return resolve_name(f"shelljoint.{path}")

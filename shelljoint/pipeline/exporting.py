"""Writes a case, or the model that a result was solved with, as a deck for other programs."""

from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from shelljoint.casefiles.loading import CaseSource, load
from shelljoint.model.errors import InputError
from shelljoint.model.fe import FEModel, Steel
from shelljoint.model.materials import Material
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.params import Case, suggestion
from shelljoint.pipeline.analyses import BUCKLING, MAIN, Analysis
from shelljoint.pipeline.folders import RESULT_FILE, write_atomically
from shelljoint.pipeline.preparing import PathArgument, default_folder, solvable
from shelljoint.pipeline.results import open_result
from shelljoint.pipeline.seals import stored_deck
from shelljoint.solvers.abaqus.deck import FIRST_LINE, PlainDeck, moved_by
from shelljoint.solvers.runner import read_record

_UNTESTED = (
    "The deck is in Abaqus/Standard's syntax, in N, mm and MPa. Abaqus itself was not run: such decks are tested only "
    "with meshio and, as far as it reads them, CalculiX."
)


class Exported(NamedTuple):
    path: Path
    notes: list[str]  # what its user must know, which the deck's first lines say too


def export(
    case: CaseSource,
    out: PathArgument | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    quality: str | None = None,
    load_case: str | None = None,
) -> Path:
    """Write a plain deck in Abaqus's syntax, and return its file. Its first lines say how to read the load from it.

    Args:
        case: a case as for `load`, or a result folder, for the very model that was solved there.
        out: a file that ends in .inp, or a folder for one; results/NAME.inp by default.
        overrides: new values by dotted key, such as {"chord.thickness": 8}. None removes a key.
        quality: "draft", "standard" or "fine"; by default the case's own.
        load_case: which of a general joint's load cases to apply; by default the first.

    Raises:
        InputError: the case is wrong or has no finite-element model, or the file is there and was not exported.

    Example:
        >>> deck = shelljoint.export("laced-column", "column.inp")
        >>> "*ELEMENT, TYPE=C3D20R, ELSET=lacing" in deck.read_text()
        True
    """
    return write_export(case, out, overrides, quality, load_case).path


def write_export(
    source: CaseSource,
    out: PathArgument | None,
    overrides: Mapping[str, object] | None,
    quality: str | None,
    load_case: str | None,
) -> Exported:
    if isinstance(source, str | PathLike) and (Path(source) / RESULT_FILE).is_file():
        if overrides or quality or load_case:
            raise InputError(f"{source} is exported as it was solved; to change it, export its case.toml")
        case, analysis = solvable(load(Path(source) / "case.toml"))
        target, model, notes = _target(case, out), _stored_model(Path(source)), []
    else:
        case, analysis = solvable(_with_load_case(load(source, overrides=overrides, quality=quality), load_case))
        target, model = _target(case, out), analysis.preview(case)
        notes = list(_lacking_without_a_solve(case, model))
    if getattr(case, "history", None):
        notes.append("The deck loads the joint once, without its [history].")
    if model.bolts or any(not contact.can_overlap for contact in model.contacts):
        raise InputError(
            "a general joint's bolts and concrete are modelled by shelljoint's own springs, so it has no plain deck"
        )
    deck = PlainDeck(model, _named_steels(case))
    notes = [_UNTESTED, *_how_to_read(case, analysis, model, deck), *notes, *_departures(model)]
    assumptions = [f"The model assumes: {' '.join(model.assumptions)}"] if model.assumptions else []
    text = deck.text([*notes, *assumptions, *(f"Warning: {warning}" for warning in model.warnings)])
    target.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(target, text.encode("ascii"))
    return Exported(target, notes)


def _target(case: Case, out: PathArgument | None) -> Path:
    usual = default_folder(case, ".inp")
    target = usual if out is None else Path(out)
    if target.suffix.lower() != ".inp" or target.is_dir():
        target /= usual.name
    if target.exists():
        with target.open("rb") as file:
            if not file.readline(100).startswith(FIRST_LINE.encode()):
                raise InputError(f"--out: {target} was not exported by shelljoint, which will not overwrite it")
    return target


def _stored_model(folder: Path) -> FEModel:
    result = open_result(folder)
    decks = [stored_deck(result, name) for name in (MAIN, BUCKLING) if name in result.provenance.get("solves", ())]
    if not decks or not decks[0].parent.is_dir():
        raise InputError(f"{folder} does not hold its model, since it failed or kept too little; export its case.toml")
    return read_record(decks[0]).model


def _with_load_case(case: Case, name: str | None) -> Case:
    names = list(getattr(case, "loads", ()))
    if name is None:
        return case
    if name not in names:
        cause = suggestion(name, names) if names else 'only a case of the kind "joint" has load cases'
        raise InputError(f'--load-case: "{name}" is not known; {cause}')
    tables = case.model_dump(mode="json", by_alias=True, exclude_none=True)
    return load(tables | {"loads": {name: tables["loads"][name]}})


def _named_steels(case: AnalysedCase) -> dict[str, Steel]:
    """A frame's joint has no table of materials, so its steels are named after their grades or their members."""
    from shelljoint.meshing.steel import steel_of

    materials: dict[str, Material] = dict(getattr(case, "materials", {}))
    if not materials and (joint := getattr(case, "description", None)):
        for part, member in joint.members.items():
            grade = (case.catalogue or {}).get(f"{part}.material")
            is_free = grade and materials.get(grade.name, member.steel) == member.steel
            materials[grade.name if grade and is_free else part] = member.steel
    return {name: steel_of(material) for name, material in materials.items()}


def _how_to_read(case: AnalysedCase, analysis: Analysis, model: FEModel, deck: PlainDeck) -> Iterator[str]:
    if model.mirrors:
        planes = " and ".join(f"{'xyz'[axis]} = 0" for axis in model.mirrors)
        yield f"The model is cut by symmetry at {planes}, and its forces are those of the modelled part."
    last = model.steps[-1]
    if last.kind == "buckling" and len(last.forces) == 1:
        yield f"Each buckling load is its eigenvalue times {abs(last.forces[0].value) / 1000:.6g} kN."
    elif last.kind == "linear" and last.forces:
        yield "The step applies the load case as it is given."
    elif moved := moved_by(model):
        name, factor = analysis.load_per_reaction(case, model)
        yield (
            f"The last step moves {deck.target(moved.nodes)} in degree of freedom {moved.dof + 1}. The curve's {name} "
            f"is {factor:.6g} times the size of the reaction there, in N. The step may go well past the resistance, "
            "since shelljoint's limits of deformation and strain are no part of the deck."
        )


def _lacking_without_a_solve(case: AnalysedCase, model: FEModel) -> Iterator[str]:
    remedy = "Run the case and export its result folder to have"
    if model.steps[-1].kind == "buckling" and getattr(getattr(case, "load", None), "analysis", "") == "collapse":
        yield f"This is only the buckling analysis, whose modes make the imperfection. {remedy} the collapse analysis."
    if names := list(getattr(case, "loads", ())):
        yield f"The load case is {names[model.reading]}, with no imperfection. {remedy} any that the run adds."


def _departures(model: FEModel) -> Iterator[str]:
    if any(block.shape == "tri6" and len(block.nodes) for block in model.blocks):
        yield "CalculiX calls the element STRI65 S6."
    if any(block.residual_bending for block in model.blocks):
        yield "CalculiX does not read residual stresses in this form, so those cards are untested."
    if model.is_damped:
        yield "The run needed damping to pass a snap. The deck is static; add STABILIZE to *STATIC if it stops there."

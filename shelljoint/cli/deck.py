"""shelljoint deck"""

from shelljoint.cli.options import CaseArgument, OutOption, QualityOption, SetOption, load_case


def deck(case: CaseArgument, out: OutOption = None, quality: QualityOption = None, settings: SetOption = None) -> None:
    """Write the mesh, the solver's input file and a dimensioned drawing, without solving."""
    loaded = load_case(case, settings, quality)
    from shelljoint import pipeline

    print(f"The deck, drawing.svg, mesh.png, mesh.html and mesh.msh are in {pipeline.deck(loaded, out)}")

"""shelljoint expand"""

from typing import Annotated

import typer

from shelljoint.cli.options import CaseArgument, SetOption, load_case


def expand(
    case: CaseArgument,
    settings: SetOption = None,
    node: Annotated[str | None, typer.Option("--node", metavar="NAME", help="Truss: the node to print.")] = None,
) -> None:
    """Print a joint, or a node of a truss, as a case file of kind "joint", to which parts can be added."""
    loaded = load_case(case, settings, None)
    from shelljoint.model.kinds.truss import Truss
    from shelljoint.pipeline import expanding

    if isinstance(loaded, Truss):
        from shelljoint.trusses import api

        print(api.expand(loaded, node)[1], end="")
    else:
        print(expanding.joint_file(expanding.expand(loaded, node=node)), end="")

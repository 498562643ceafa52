"""What `check`, `expand` and `verify` do for a whole truss."""

from collections.abc import Mapping
from pathlib import Path

from shelljoint.casefiles.loading import CaseSource, load
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.errors import InputError
from shelljoint.model.kinds.truss import Truss
from shelljoint.model.params import suggestion
from shelljoint.model.text import printable
from shelljoint.pipeline.expanding import joint_file
from shelljoint.trusses.assemblies import case_tables, in_own_names, names_of, stated_loads
from shelljoint.trusses.checking import TrussCheck, as_checked
from shelljoint.trusses.frame import listed
from shelljoint.trusses.results import TrussReport
from shelljoint.trusses.structure import structure_of


def load_truss(case: CaseSource, overrides: Mapping[str, object] | None = None, quality: str | None = None) -> Truss:
    loaded = load(case, overrides=overrides, quality=quality)
    if not isinstance(loaded, Truss):
        raise InputError(f'kind: this needs a case of kind "truss", and not "{loaded.kind}"')
    return loaded


def check(case: Truss, page: Path | None = None, option: str = "report") -> TrussReport:
    checked = TrussCheck(structure_of(case))
    if page:
        from shelljoint.trusses.pages import write_pages  # a plain check loads no templates

        write_pages(page, checked, checked.report, option)
    return checked.report


def expand(case: Truss, name: str | None) -> tuple[Assembly, str]:
    """Return a node as a general joint, and as the text of its case file."""
    structure = structure_of(case)
    joints = [node.name for node in structure.nodes.values() if node.is_a_joint]
    if name is None:
        raise InputError(f"--node: name the node to expand; this truss has {listed(joints, 30)}")
    if name not in joints:
        raise InputError(f'--node: this truss has no joint "{name}"; {suggestion(name, joints[:200])}')
    node = structure.nodes[name]
    for bar in (leg.bar for leg in node.legs if not (leg.bar.section.shape and leg.bar.steel)):
        cause = (
            "has no grade; give `material`" if bar.section.shape else "has no known section; give it under [sections]"
        )
        raise InputError(f"--node: {bar.name} {cause}")
    if not structure.complete_at(node).any():
        raise InputError(f"--node: the export has no forces for some of the members at {name}")
    loads, _ = as_checked(structure, node)
    try:
        joint = load(case_tables(loads, case))
    except InputError as error:
        raise InputError(f"node {name}: {in_own_names(str(error), names_of(loads))}") from None
    assert isinstance(joint, Assembly)
    remarks = [*(f"{role} is {own}" for role, own in names_of(loads).items()), *structure.doubts_at(node)]
    comments = "".join(f"# {printable(remark)}\n" for remark in remarks)
    return joint, comments + joint_file(joint, loads=stated_loads(loads))

"""Writes the gallery of the bundled cases. Run as `make gallery`, it draws the pictures too, without solving."""

import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

import shelljoint
from shelljoint.casefiles.bundled import bundled_cases, bundled_studies, description
from shelljoint.casefiles.toml_text import read_toml
from shelljoint.model.kinds import KINDS, TRUSS
from shelljoint.trusses.api import load_truss
from shelljoint.trusses.checking import TrussCheck
from shelljoint.trusses.drawing import drawing_of
from shelljoint.trusses.structure import structure_of

PICTURES = Path(__file__).parents[1] / "docs" / "pictures" / "gallery"

_LARGEST = (380, 380)  # pixels
_FAMILIES = {
    "Trusses": (TRUSS,),
    "Any joint of members, plates, welds and bolts": ("joint",),
    "Hollow-section joints under a frame's forces": ("k-joint", "t-joint", "x-joint"),
    "Hollow-section joints in a test rig": ("tubular",),
    "Flanges, gussets and column bases": ("flange", "gusset", "column-base"),
    "T-stubs and end plates": ("t-stub", "i-section-end-plate", "end-plate"),
    "Cold-formed members": ("stub", "laced-column"),
}
_INTRODUCTION = """\
# Gallery

<!-- `make pages` writes this page, and `make gallery` draws its pictures. -->

These cases come with shelljoint, and each command works in any folder. `shelljoint new NAME` copies a case, with its
comments, for you to edit. `shelljoint check NAME` applies the design code's formulas to it, and a case with design
loads can also be [verified](verify.md). A joint is shown by its draft mesh, in which the paler parts are mirror
images."""


def gallery_page() -> str:
    kinds = {name: read_toml(path)["kind"] for name, path in bundled_cases().items()}
    paragraphs = [_INTRODUCTION]
    for family, own_kinds in _FAMILIES.items():
        rows = [_case_row(name, kind) for name, kind in kinds.items() if kind in own_kinds]
        paragraphs += [f"## {family}", "\n".join(["| Picture | Case |", "|---|---|", *rows])]
    studies = [f"| `shelljoint sweep {name}` | {description(path)} |" for name, path in bundled_studies().items()]
    paragraphs += ["## Studies", "\n".join(["| Command | Study |", "|---|---|", *studies])]
    return "\n\n".join(paragraphs) + "\n"


def _case_row(name: str, kind: str) -> str:
    command = f"shelljoint check {name} --report {name}.html" if kind == TRUSS else f"shelljoint run {name}"
    manual = f"[`{kind}`]({KINDS[kind].page or kind}.md)"
    text = f"{description(bundled_cases()[name])}<br><br>`{command}`<br><br>Kind: {manual}"
    return f"| ![{name}](pictures/gallery/{name}.jpg) | {text} |"


def _mesh_picture(name: str) -> Image.Image:
    with tempfile.TemporaryDirectory() as folder:
        shelljoint.deck(name, folder, quality="draft")
        with Image.open(Path(folder, "mesh.png")) as picture:
            return picture.convert("RGB")


def _truss_picture(name: str) -> Image.Image:
    """Draw the members, and the nodes in the colours of their utilisations."""
    structure = structure_of(load_truss(name))
    drawing = drawing_of(structure, TrussCheck(structure).report.joints)
    picture = Image.new("RGB", (round(drawing.width), round(drawing.height)), "white")
    pen = ImageDraw.Draw(picture)
    for _, ends in drawing.lines:
        pen.line(ends, fill="#444", width=4)
    for dot in drawing.dots:
        radius = drawing.radius
        pen.ellipse((dot.x - radius, dot.y - radius, dot.x + radius, dot.y + radius), dot.colour, outline="#444")
    return picture


def draw_pictures() -> None:
    PICTURES.mkdir(exist_ok=True)
    for name, path in bundled_cases().items():
        picture = _truss_picture(name) if read_toml(path)["kind"] == TRUSS else _mesh_picture(name)
        picture.thumbnail(_LARGEST, Image.Resampling.LANCZOS)
        picture.save(PICTURES / f"{name}.jpg", quality=75, optimize=True)


if __name__ == "__main__":
    draw_pictures()

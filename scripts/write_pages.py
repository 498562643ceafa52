"""Writes the parts of the manual that come from the code and the recorded values. It solves nothing.

Run it as `make pages`.
"""

import json
import re
from pathlib import Path

from api_page import api_page
from gallery import gallery_page
from key_pages import key_pages

from shelljoint.casefiles.json_schema import case_schema
from shelljoint.postproc.criteria.recorded_figures import TESTS_FILE
from shelljoint.validation.record import figures_for_warnings, recorded_page, write_page

ROOT = Path(__file__).parents[1]
_SUMMARY = re.compile(r"(?<=<!-- make pages: start -->\n).*(?=<!-- make pages: end -->)", re.S)


def pages_from_the_code() -> dict[str, str]:
    """Return the text of each file, by its path in docs/."""
    return {
        "api.md": api_page(),
        "gallery.md": gallery_page(),
        "case.schema.json": json.dumps(case_schema(), indent=1) + "\n",
        **{f"keys/{name}": text for name, text in key_pages().items()},
    }


def main() -> None:
    page, readme = recorded_page(), ROOT / "README.md"
    write_page(page, ROOT / "docs" / "validation.md")
    (ROOT / "cases" / "validation" / f"{TESTS_FILE}.json").write_text(figures_for_warnings(page), "utf-8")
    text, found = _SUMMARY.subn(lambda _: f"\n{page.summary()}\n\n", readme.read_text("utf-8"))
    if not found:
        raise SystemExit("README.md has lost the two comments that mark its table of evidence.")
    readme.write_text(text, "utf-8")
    for name, text in pages_from_the_code().items():
        (ROOT / "docs" / name).write_text(text, "utf-8")


if __name__ == "__main__":
    main()

"""The schema accepts what the loader accepts, and catches the mistakes that an editor can see."""

import json
import re
import tomllib
from pathlib import Path

import pytest
import tomli_w
from jsonschema import Draft7Validator
from sweeping import command

import shelljoint
from shelljoint.benchmarks.census import COUNTS
from shelljoint.benchmarks.random_cases import random_case
from shelljoint.casefiles.bundled import bundled_cases
from shelljoint.casefiles.json_schema import case_schema
from shelljoint.casefiles.toml_text import case_to_toml, read_toml

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.fixture(scope="module")
def schema():
    return case_schema()


def errors(schema, tables):
    """Return the complaints of the case's own kind, as "key: cause"."""
    validator = Draft7Validator(schema)
    found = [inner for error in validator.iter_errors(tables) for inner in error.context or [error]]
    kinds = schema["properties"]["kind"]["enum"]
    own = [error for error in found if not error.parent or kinds[error.relative_schema_path[0]] == tables.get("kind")]
    assert bool(own) != validator.is_valid(tables)
    return [f"{'.'.join(map(str, error.absolute_path))}: {error.message}" for error in own]


def test_the_command_prints_a_valid_schema(schema, capsys):
    Draft7Validator.check_schema(schema)
    code, printed, _ = command(capsys, "schema")
    assert code == 0 and json.loads(printed) == schema


@pytest.mark.parametrize("name", bundled_cases())
def test_a_bundled_case_fits_as_written_and_as_stored(name, schema):
    assert not errors(schema, read_toml(bundled_cases()[name]))
    assert not errors(schema, tomllib.loads(case_to_toml(shelljoint.load(name).resolved())))


def test_the_manuals_cases_fit(schema):
    texts = [code for page in PAGES for code in re.findall(r"^```toml\n(kind =.*?)^```", page.read_text(), re.M | re.S)]
    assert len(texts) > 10
    assert not [error for text in texts for error in errors(schema, tomllib.loads(text))]


@pytest.mark.slow
@pytest.mark.parametrize("family", COUNTS)
def test_random_cases_fit(family, schema):
    for number in range(4):
        assert not errors(schema, tomllib.loads(tomli_w.dumps(random_case(family, 7, number))))


@pytest.mark.parametrize(
    ("table", "change", "named"),
    [
        ("flange", {"thicknes": 12}, "thicknes"),
        ("flange", {"thickness": 0.012}, "flange.thickness"),
        ("flange", {"thickness": "thick"}, "flange.thickness"),
        ("bolts", {"rows": [True]}, "bolts.rows"),
        ("mesh", {"quality": "best"}, "mesh.quality"),
        ("chord", {"diameter": 100}, "chord"),
    ],
)
def test_a_mistake_is_refused_by_both_the_schema_and_the_loader(table, change, named, schema):
    tables = read_toml(bundled_cases()["t-stub"])
    tables[table] = tables.get(table, {}) | change
    assert any(named in error for error in errors(schema, tables))
    with pytest.raises(shelljoint.InputError, match=named):
        shelljoint.load(tables)


@pytest.mark.parametrize("tables", [{}, {"kind": "tstub"}])
def test_a_case_needs_a_known_kind(tables, schema):
    assert errors(schema, tables)

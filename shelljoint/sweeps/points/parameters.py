"""Reads a study's own variables, from [parameters] and [sample]."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from shelljoint.casefiles.keys import join_key
from shelljoint.casefiles.nesting import refuse_deep_tables
from shelljoint.model.errors import InputError
from shelljoint.model.params import plain_value
from shelljoint.sweeps.points.formulas import refuse_bad_name
from shelljoint.sweeps.points.sampling import BOUNDS_KEYS, Bounds, Sample
from shelljoint.sweeps.points.study import SAMPLE_KEY, Choice, Study, label
from shelljoint.sweeps.points.values import as_override

Samples = Mapping[str, Any] | Sequence[Mapping[str, Any]]


def declare(study: Study, parameters: Mapping[str, Any]) -> None:
    """Make the names known, and store those that have one value or an expression."""
    refuse_deep_tables(parameters)
    for name, value in _dotted(parameters):
        if "." not in name:
            refuse_bad_name("parameters", name)
            study.declared.append(name)
        if name in study.settings and str(study.settings[name]).replace(" ", "") != f"={name}":
            raise InputError(f"{name}: it is under both [parameters] and [set]; give the parameter another name")
        study.settings.pop(name, None)
        if _is_single(value):
            study.settings[name] = as_override(name, plain_value(value))


def add_axes(study: Study, parameters: Mapping[str, Any], samples: Samples | None) -> None:
    """Add an axis for each list, and one for all that is sampled."""
    sampled = {}
    for name, value in _dotted(parameters):
        if not isinstance(value, Mapping):
            if not _is_single(value):
                study.add_grid({name: value})
        elif samples is not None:
            sampled[name] = Bounds.read(name, value)
        elif values := Bounds.read(name, value).among:
            study.add_grid({name: values})
        else:
            raise InputError(f"parameters.{name}: bounds need a [sample] table with a count, or else a step")
    if samples is not None:
        _add_samples(study, sampled, _read_samples(samples))


def _read_samples(tables: Samples) -> list[Sample]:
    listed = [tables] if isinstance(tables, Mapping) else tables
    if not isinstance(listed, list | tuple) or not listed or not all(isinstance(table, Mapping) for table in listed):
        raise InputError("sample: must be a [sample] table, or several [[sample]] tables")
    samples = [Sample.read(table) for table in listed]
    if len(samples) > 1 and len({sample.name for sample in samples} - {""}) < len(samples):
        raise InputError("sample.name: each of several samples needs a name of its own")
    return samples


def _add_samples(study: Study, variables: Mapping[str, Bounds], samples: list[Sample]) -> None:
    if not variables:
        raise InputError("sample: no parameter has bounds; write one as in beta = { from = 0.3, to = 0.9 }")
    choices: dict[str, Choice] = {}
    for sample in samples:
        named = {SAMPLE_KEY: sample.name} if sample.name else {}
        for values in sample.points(variables):
            name = label(values)
            choices.setdefault(name, Choice(name, values | named))
    if repeats := sum(sample.count for sample in samples) - len(choices):
        study.notices.append(f"{repeats} of the sampled points repeat others, and are left out.")
    if samples[0].name:
        study.declared.append(SAMPLE_KEY)
    study.sampled += variables
    study.add_axis(list(choices.values()))


def _is_single(value: object) -> bool:
    if isinstance(value, str):
        return value.startswith("=") or not (":" in value or "," in value)
    return isinstance(plain_value(value), int | float)


def _dotted(table: Mapping[str, Any], above: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    """TOML reads chord.thickness = [5, 6] as a table within a table, which is told from bounds by its keys."""
    for key, value in table.items():
        if isinstance(value, Mapping) and value.keys() & {"min", "max", "low", "high"}:
            raise InputError(f"parameters.{key}: write its bounds as in {{ from = 0.3, to = 0.9 }}")
        if isinstance(value, Mapping) and value and value.keys().isdisjoint(BOUNDS_KEYS):
            yield from _dotted(value, (*above, key))
        else:
            yield join_key((*above, key)) if above else str(key), value

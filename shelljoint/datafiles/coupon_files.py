"""What a coupon file's two columns mean: stress or force, total or plastic strain, engineering or true."""

from shelljoint.datafiles import units, vocabulary
from shelljoint.datafiles.columns import DataFile, MissingColumnError, TableColumn, candidates, find_column, read_points
from shelljoint.datafiles.tables import Table
from shelljoint.model.errors import InputError
from shelljoint.model.file_origin import Remarks
from shelljoint.model.materials import Measure, Point, curve_problem

# For each axis: its quantity, the quantity that a machine may log instead, and the key that converts between them.
_AXES = (("strain", "displacement", "gauge_length"), ("stress", "load", "area"))
_ELASTIC_POINTS = 20  # put before a long table of plastic strain, so that it has a line to be fitted


def coupon_of(
    table: Table, source: DataFile, measure: Measure | None, modulus: float, remarks: Remarks
) -> tuple[list[Point], tuple[Point, ...], Measure | None]:
    """Return the record and its cleaned points, both as (total strain, MPa), and their measure if it is known.

    Raises:
        InputError: the table is ambiguous, or is not a tensile test.
    """
    from shelljoint.model.materials.coupon import clean_coupon

    if source.zero:
        raise InputError("zero applies to a measured curve; a coupon's offset is found from its elastic line")
    x, y = (_column(table, source, axis, measure) for axis in (0, 1))
    remarks.notes.append(f"{_described(table, x, source)} {_described(table, y, source)}")
    length = source.gauge_length or 1.0
    area = source.area / 1e3 if source.area else 1.0  # loads are read in kN
    readings = read_points(table, source, x, y, remarks)
    record = [(units.converted(a, 1 / length), units.converted(b, 1 / area)) for a, b in readings]
    try:
        is_plastic = _is_plastic(x, source)
        measure = _measure(table, x, y, measure, is_plastic, remarks)
        if not is_plastic:
            return record, clean_coupon(record, measure or "engineering", remarks), measure
        record = _with_elastic_strain(record, x, modulus)
        remarks.notes.append(f"The strain is plastic, so stress / {modulus:g} is added to it.")
        if curve_problem(record, measure or "true") is None:
            return record, tuple(record), measure
        yield_strain, fy = record[0]
        line = [(yield_strain * i / _ELASTIC_POINTS, fy * i / _ELASTIC_POINTS) for i in range(_ELASTIC_POINTS)]
        return record, clean_coupon(line + record, measure or "true", remarks), measure
    except InputError as error:
        raise InputError(f"{table.path}: {error}") from None


def _column(table: Table, source: DataFile, axis: int, measure: Measure | None) -> TableColumn:
    quantity, logged, key = _AXES[axis]
    if getattr(source, key):
        column = find_column(table, source, axis, logged)
        if not column.unit:
            raise InputError(f"{table.path}: {column} has no unit; add it to the header, or give units = [X, Y]")
        return column
    try:
        return find_column(table, source, axis, quantity, measure == "true")
    except InputError as error:
        instead = candidates(table, logged) if isinstance(error, MissingColumnError) or source.columns else []
        if not instead or (source.columns and not _fits(table, source, axis, logged)):
            raise
        what = "the coupon's area in mm²" if axis else "the extensometer's gauge length in mm"
        raise InputError(
            f'{error}. To work out the {quantity} from the {logged}, give {what}: {{ file = "...", {key} = ... }}'
        ) from None


def _fits(table: Table, source: DataFile, axis: int, quantity: str) -> bool:
    try:
        return bool(find_column(table, source, axis, quantity).unit)
    except InputError:
        return False


def _described(table: Table, column: TableColumn, source: DataFile) -> str:
    if column.quantity == "load":
        return f"Stress is {column} over an area of {source.area:g} mm²."
    if column.quantity == "displacement":
        return f"Strain is {column} over a gauge length of {source.gauge_length:g} mm."
    is_percent = any(row.cells[column.index].endswith("%") for row in table.rows[:10])
    strain_unit = "percent" if is_percent else "a plain ratio"
    usual = "MPa" if column.quantity == "stress" else strain_unit
    assumed = "" if column.unit else f", taken as {usual}"
    return f"{column.quantity.capitalize()} is {column}{assumed}."


def _is_plastic(strain: TableColumn, source: DataFile) -> bool:
    if strain.words & vocabulary.PLASTIC and source.strain == "total":
        raise InputError(f'"{strain.title}" is plastic strain, but the case says strain = "total"')
    return source.strain == "plastic" or bool(strain.words & vocabulary.PLASTIC)


def _with_elastic_strain(record: list[Point], strain: TableColumn, modulus: float) -> list[Point]:
    if not strain.unit and max(plastic for plastic, _ in record) > 1:
        raise InputError(f'{strain} passes 1 and has no unit; give units = ["%", "MPa"] or ["-", "MPa"]')
    record = record[1:] if len(record) > 1 and not any(record[0]) else record
    if abs(record[0][0]) > 1e-4:
        raise InputError(f"a table of plastic strain must start at 0, with the yield stress, not at {record[0][0]:g}")
    return [(plastic + stress / modulus, stress) for plastic, stress in record]


def _measure(
    table: Table, x: TableColumn, y: TableColumn, given: Measure | None, is_plastic: bool, remarks: Remarks
) -> Measure | None:
    in_headers = _stated(x.words | y.words)
    if y.quantity == "load":  # force over the original area
        in_headers.add("engineering")
    stated = in_headers | ({given} if given else set())
    if len(stated) > 1 or _leaves_true_beside(table, x, y) or _leaves_true_beside(table, y, x):
        case = f' with measure = "{given}"' if given else ""
        raise InputError(f'"{x.title}" and "{y.title}"{case} mix true and engineering values')
    if stated:
        why = "the headers show" if in_headers else "measure says"
        remarks.notes.append(f"The values are {next(iter(stated))} stress and strain, as {why}.")
        return stated.pop()
    if is_plastic:
        remarks.warnings.append(
            "A table of plastic strain is taken as true stress and strain, as finite-element programs have it; "
            'if it is not, give measure = "engineering".'
        )
        return "true"
    if _is_announced_true(table):
        raise InputError(
            "its name or title speaks of true values, but its headers do not; "
            'give measure = "true" or "engineering" beside curve'
        )
    remarks.notes.append(
        'The values are taken as engineering stress and strain; if they are true, give measure = "true".'
    )
    return None


def _stated(words: frozenset[str]) -> set[Measure]:
    spellings: dict[Measure, frozenset[str]] = {"true": vocabulary.TRUE, "engineering": vocabulary.ENGINEERING}
    return {measure for measure, known in spellings.items() if words & known}


def _is_announced_true(table: Table) -> bool:
    """Say whether the file's name or a title speaks of true values. A setting such as "Autostart, True" does not."""
    titles = (vocabulary.words_of(line) for line in table.title.splitlines())
    subject = vocabulary.QUANTITIES["stress"] | vocabulary.QUANTITIES["strain"] | {"curve", "values"}
    texts = [vocabulary.words_of(table.path.stem), *(words for words in titles if words & subject)]
    return any(words & vocabulary.PLAINLY_TRUE for words in texts)


def _leaves_true_beside(table: Table, one: TableColumn, other: TableColumn) -> bool:
    """Say whether a true column is paired with an engineering one.

    Under the headers "Strain, Stress, True stress" the first two are engineering values, so there is no true strain.
    """
    if not one.words & vocabulary.TRUE or other.words & (vocabulary.TRUE | vocabulary.PLASTIC):
        return False
    headers = (vocabulary.words_of(f"{table.headers[i]} {table.units[i]}") for i in candidates(table, one.quantity))
    return any(not words & vocabulary.TRUE for words in headers)

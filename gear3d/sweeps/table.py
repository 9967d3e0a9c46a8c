"""The designs of a sweep, from the rows of a table."""

import csv
import io
import itertools
import logging
import math
import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from statistics import mean
from typing import Any

from gear3d.designs.files import parse_value
from gear3d.designs.table import INCH, Table, field_of
from gear3d.errors import Refusal, about
from gear3d.inputs.cells import SEPARATORS, number
from gear3d.inputs.preamble import only_units
from gear3d.inputs.summaries import Statistic, is_total, statistics_named
from gear3d.inputs.tables import named_unit
from gear3d.inputs.text import read_text
from gear3d.sweeps.sources import Changes
from gear3d.tolerances import ROUNDING

_log = logging.getLogger(__name__)

_NOTES = ("note", "notes", "remark", "remarks", "comment", "comments")
_SEPARATORS = [separator for separator in SEPARATORS if separator != " "]  # a heading may hold spaces
_LINES_SEARCHED = 30  # for the headings

Cells = dict[str, str]  # a row's filled cells, by their keys


def _key_name(heading: str) -> str:
    """Turn a heading into a key's name: `Face width (mm)` gives `face_width`."""
    words = re.sub(r"[(\[].*", "", heading).strip().lower()
    return re.sub(r"[\s-]+", "_", words)


def _value(name: str, cell: str) -> Any:
    if name in ("name", "drawing.number", "drawing.revision"):  # it stays text, even if it looks like a number
        return cell
    value = number(cell)
    if value is None or not math.isfinite(value):
        return parse_value(cell)
    return int(value) if re.fullmatch(r"[-+]?\d+", cell) else value


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True):
        yield [cell.strip() for cell in row]


def _find_headings(kind: type[Table], text: str) -> tuple[int, str] | None:
    """The row, from 0, and the separator that give the most keys. Of equals, the earliest row."""

    @cache
    def is_key(name: str) -> bool:
        try:
            field_of(kind, name)
        except Refusal:
            return False
        return True

    key_counts = {}
    for separator in _SEPARATORS:
        for line, row in enumerate(itertools.islice(_rows(text, separator), _LINES_SEARCHED)):
            key_counts[line, separator] = len([cell for cell in row if is_key(_key_name(cell))])
    most = max(key_counts.values(), default=0)
    if most == 0:
        return None
    best = [(line, separator) for (line, separator), count in key_counts.items() if count == most]
    return min(best, key=lambda place: place[0])


def _check_unit(headings: list[str], body: list[list[str]], units: str) -> None:
    """Refuse a unit that is not the key's. It may be named in the headings, or in a row of its own under them."""
    labels = list(headings)
    if body and only_units(body[0]):
        labels += body[0]
    named = named_unit(" ".join(labels))
    expected = INCH if units == "inch" else 1
    if named and named != expected and "units" not in map(_key_name, headings):
        raise Refusal(f"its headings name another unit than the design's {units}. Set units to match")


def _check_names(kind: type[Table], names: list[str]) -> None:
    for name in names:
        if name and name not in _NOTES:
            field_of(kind, name)  # refuses a key that the kind does not have
            if names.count(name) > 1:
                raise Refusal(f"two columns are headed {name}. Remove one")


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith("# ") and not any(row[1:])


def _shows(cell: str, statistic: Statistic, column: list[float]) -> bool:
    """Whether a cell shows a statistic of a column, rounded no more coarsely than the column's own figures."""
    decimals = max(
        len(digits) for text in (cell, *map(str, column)) for digits in re.findall(r"[.,](\d+)$", text) or [""]
    )
    return abs((number(cell) or 0.0) - statistic(column)) <= 0.5 * 0.1**decimals + ROUNDING


def _summarises(cells: Cells, designs: list[Changes], statistics: Sequence[Statistic]) -> bool:
    """Whether a row has figures, and one of some statistics gives them all from their columns in these designs."""
    figures = {name: cell for name, cell in cells.items() if name != "name" and number(cell) is not None}
    columns = {
        name: [design[name] for design in designs if isinstance(design.get(name), int | float)] for name in figures
    }
    if not figures or not all(columns.values()):
        return False
    return any(
        all(_shows(cell, statistic, columns[name]) for name, cell in figures.items()) for statistic in statistics
    )


def _is_summary(row: list[str], cells: Cells, designs: list[Changes], group_start: int) -> bool:
    """Whether a row sums up the designs above it, or those of its group. A design may well be named "Max"."""
    labels = [next(filter(None, row)), cells.get("name", "")]
    if any(map(is_total, labels)):
        return True
    if named := statistics_named(" ".join(labels)):
        return any(_summarises(cells, above, named) for above in (designs[group_start:], designs))
    alone_unnamed = "name" not in cells and len(designs) > 1 and all("name" in design for design in designs)
    return alone_unnamed and _summarises(cells, designs, (sum, mean))


def _designs(names: list[str], rows: list[tuple[int, list[str]]], source: str) -> list[Changes]:
    """Read the numbered rows. No row is left out without a warning."""
    designs: list[Changes] = []
    group_start = 0
    for row_number, row in rows:
        columns = list(itertools.zip_longest(names, row, fillvalue=""))
        cells = {name: cell for name, cell in columns if name and cell and name not in _NOTES}
        where = f"{source}, row {row_number}"
        if _is_summary(row, cells, designs, group_start):
            _log.warning("%s is left out, as a summary of other rows. If it is a design, give it another name.", where)
            group_start = len(designs)
            continue
        if any(cell and not name for name, cell in columns):
            raise Refusal(
                f"row {row_number} has a cell under no heading. With decimal commas, separate cells by semicolons"
            )
        # Modules of 1, 2 and 3 end in their sum too, so such a row is built.
        if row_number == rows[-1][0] and len(designs) > 1 and _summarises(cells, designs, (sum,)):
            _log.warning(
                "%s is built, though its figures are the sums of those above. Remove it if it is a total.", where
            )
        designs.append({name: _value(name, cell) for name, cell in cells.items()})
    return designs


def table(kind: type[Table], path: Path, units: str) -> list[Changes]:
    """A design a row, under a heading row of keys. An empty cell leaves its key alone, and notes are passed over."""
    text = read_text(path)
    try:
        located = _find_headings(kind, text)
        if located is None:
            raise Refusal(
                f"{path.name}: no row of headings names a key. Head each column with one, like module or gear.bore"
            )
        heading_line, separator = located
        headings, *body = itertools.islice(_rows(text, separator), heading_line, None)
    except csv.Error as error:
        raise Refusal(f"{path.name}: not a table ({error})") from None
    names = [_key_name(heading) for heading in headings]
    with about(path.name):
        _check_unit(headings, body, units)
        _check_names(kind, names)
        numbered = enumerate(body, heading_line + 2)  # as a spreadsheet counts them
        rows = [(place, row) for place, row in numbered if not (only_units(row) or row == headings or _is_comment(row))]
        return _designs(names, rows, path.name)

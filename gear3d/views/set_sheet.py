"""The tables of a set's report: its members, the whole, and its distinct meshes side by side."""

from typing import Any

from gear3d.views.cells import Rows, Shown, cell_of, is_table, label_of, rows_of, units_shown
from gear3d.views.meshes import distinct_meshes
from gear3d.views.sheet import check_table, contact_table, load_tables, member_table, pair_rows, tolerance_tables

# Any other section of the report is the kind's own, and is shown as it stands.
_COMMON = (
    "format", "kind", "design", "typed_units", "ratio", "input", "output", "members", "pairs", "instances", "meshes",
    "checks", "skipped_checks", "warnings", "severities", "poses",
)  # fmt: skip


def ratio_text(report: dict[str, Any]) -> str:
    return f"{report['ratio']:.6g}:1"


def _side_by_side(heading: str, columns: dict[str, Rows]) -> Rows:
    """Join rows of a label and a figure into one table, with a column for each."""
    cells = [{row[0]: row[-1] for row in rows} for rows in columns.values()]
    labels = dict.fromkeys(label for column in cells for label in column)
    return [(heading, *columns), *((label, *(column.get(label, "") for column in cells)) for label in labels)]


def _section_tables(name: str, section: Any, shown: Shown) -> list[Rows]:
    """Tabulate a section. A list of tables has a row for each; a table within a table follows it."""
    heading = name.replace("_", " ")
    if isinstance(section, list):
        entries = [_with_tables_opened(entry) for entry in section]
        names = list(dict.fromkeys(name for entry in entries for name in entry))
        rows = [
            (str(number), *(cell_of(name, entry.get(name), shown) for name in names))
            for number, entry in enumerate(entries, 1)
        ]
        return [[(heading, *(label_of(name, shown) for name in names)), *rows]]
    rows = rows_of(shown, list(section), {key: value for key, value in section.items() if value is not None})
    inner = [_section_tables(f"{name}: {key}", value, shown) for key, value in section.items() if is_table(value)]
    return ([[(heading, ""), *rows]] if rows else []) + [table for tables in inner for table in tables]


def _with_tables_opened(entry: dict[str, Any]) -> dict[str, Any]:
    """Write each table in an entry as one cell, such as teeth of 18/27/72."""
    return {name: "/".join(map(str, part.values())) if isinstance(part, dict) else part for name, part in entry.items()}


def _own_sections(report: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in report.items() if name not in _COMMON and value not in (None, [], {})}


def _whole(report: dict[str, Any], shown: Shown) -> Rows:
    ends = {"input": report["input"], "fixed": report["design"].get("fixed"), "output": report["output"]}
    figures = {name: value for name, value in ends.items() if value} | _own_sections(report)
    return [("set", ""), ("ratio", ratio_text(report)), *rows_of(shown, list(figures), figures)]


def _mesh_rows(mesh: dict[str, Any], shown: Shown) -> Rows:
    """Return a mesh's sizes and its contact. A figure that differs between the sides is given as drive / coast."""
    rows = pair_rows(mesh, shown)
    if worm := mesh.get("worm"):
        rows += rows_of(shown, list(worm), worm)
    if contact := mesh.get("contact"):
        _, *of_sides = contact_table(contact, shown)
        rows += [(label, " / ".join(dict.fromkeys(filter(None, sides)))) for label, *sides in of_sides]
    return rows


def _worst_checks(report: dict[str, Any]) -> dict[str, Any]:
    """Gather the checks of the whole, and of each check of the meshes the one that came nearest to its limit."""
    checks = [item for mesh in distinct_meshes(report).values() for item in mesh["checks"].items()]
    worst: dict[str, Any] = {}
    for name, check in checks:
        name = name.removeprefix("pinion_").removeprefix("gear_")
        worst[name] = min(worst.get(name, check), check, key=lambda one: abs(one["limit"] - one["value"]))
    return worst | report["checks"]


def member_tables(report: dict[str, Any], brief: bool = False) -> list[Rows]:
    """Return one table of a set's gears, and then those of each part that is not one gear."""
    shown = units_shown(report, with_mm=brief)
    gears = {}
    others = []
    for name, figures in report["members"].items():
        of_part = figures.get("gears") or ({name: figures} if "teeth" in figures else {})
        gears |= of_part
        if len(of_part) != 1:
            of_gears = {"gears", *(key for gear in of_part.values() for key in gear)}
            rest = {key: value for key, value in figures.items() if key not in of_gears}
            others += _section_tables(name, ({"gears": list(of_part)} if of_part else {}) | rest, shown)
    return [member_table(report, gears, shown, brief), *tolerance_tables(gears, shown), *others]


def set_tables(report: dict[str, Any], brief: bool = False) -> list[Rows]:
    """Return the tables of the whole set, of its kind's own sections, of its meshes and of its checks."""
    shown = units_shown(report, with_mm=brief)
    sections = {name: value for name, value in _own_sections(report).items() if is_table(value)}
    meshes = {name: _mesh_rows(mesh, shown) for name, mesh in distinct_meshes(report).items()}
    return [
        _whole(report, shown),
        *(table for name, section in sections.items() for table in _section_tables(name, section, shown)),
        _side_by_side("meshes", meshes),
        check_table(_worst_checks(report), shown),
    ]


def set_sheet(report: dict[str, Any]) -> list[Rows]:
    """Return the tables that are printed for a set."""
    under_load = [
        [(f"{name}: {head[0]}", *head[1:]), *rows]
        for name, mesh in distinct_meshes(report).items()
        for head, *rows in load_tables(mesh, brief=True)
    ]
    return member_tables(report, brief=True) + set_tables(report, brief=True) + under_load

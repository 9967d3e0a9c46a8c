"""The base of every table in a design: strict keys, forgiving spelling, units, and errors in plain words."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any, ClassVar, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic.fields import FieldInfo

from gear3d.errors import Refusal
from gear3d.inputs.spelling import nearest
from gear3d.inputs.text import UNREADABLE

INCH = 25.4
# The trade's other word for a key.
_TWINS = {"helix_angle": "spiral_angle", "spiral_angle": "helix_angle", "tip_radius": "edge_radius"}


def key(default: Any, description: str, unit: str = "", **limits: Any) -> Any:
    """A key of a table. A default of `...` makes it required, and one of None is worked out from the rest."""
    return Field(default, description=description, json_schema_extra={"unit": unit}, **limits)


def size(default: Any, description: str, **limits: Any) -> Any:
    """A length, which follows `units`. Unless limits are given, it must be positive."""
    return key(default, description, "mm", **({"le": 1e5} | (limits or {"gt": 0})))


def angle(default: Any, description: str, low: float = -360, high: float = 360) -> Any:
    return key(default, description, "°", ge=low, le=high)


@dataclass(frozen=True)
class Also:
    """In an `Annotated` type, a further form that a validator turns into that type. Editors are told of it."""

    form: Any


def unit_of(field: FieldInfo) -> str:
    return str(field.json_schema_extra["unit"]) if isinstance(field.json_schema_extra, dict) else ""


def admits(annotation: Any, wanted: Any) -> bool:
    """Whether a type is, or is built from, another."""
    return wanted in (annotation, get_origin(annotation)) or any(admits(a, wanted) for a in get_args(annotation))


def choices(annotation: Any) -> list[str]:
    """The words that a type allows, by name."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in choices(part)]


def is_choice(value: Any, field: FieldInfo) -> bool:
    """Whether a value is one of the words that a key allows."""
    return isinstance(value, str) and value in choices(field.annotation)


def table_of(field: FieldInfo) -> "type[Table] | None":
    """The kind of table that a key holds, if it holds one."""
    return next(iter(_tables_in(field.annotation)), None)


def _tables_in(annotation: Any) -> "list[type[Table]]":
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return [annotation]
    return [table for part in get_args(annotation) for table in _tables_in(part)]


def field_of(model: "type[Table]", dotted: str) -> FieldInfo:
    """The key of a dotted name. An index into a list names the list."""
    name, _, rest = dotted.strip().lower().partition(".")
    if name not in model.model_fields:
        raise Refusal(f"{name!r:.60} is not a known key. {_nearest(model, name)}")
    field = model.model_fields[name]
    rest = re.sub(r"^\d+(\.|$)", "", rest)
    refusals = []
    for inner in _tables_in(field.annotation) if rest else ():  # a train's stages are of several kinds
        try:
            return field_of(inner, rest)
        except Refusal as unknown:
            refusals.append(unknown)
    if refusals:
        raise max(refusals, key=lambda unknown: "The nearest" in str(unknown))
    return field


class Table(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True, coerce_numbers_to_str=True
    )

    elsewhere: ClassVar[dict[str, str]] = {}  # what to say of keys that belong to another kind

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        tidy = {}
        for spelt, value in given.items():
            name = str(spelt).strip().lower()
            if name not in cls.model_fields:
                raise ValueError(f"{spelt}\0is not a known key. {_nearest(cls, name)}")
            if name in tidy:
                raise ValueError(f"{spelt}\0is given twice. Remove one")
            if isinstance(value, str) and UNREADABLE in value:
                raise ValueError(f"{spelt}\0has letters of an unknown code page. Save the file as UTF-8")
            annotation = cls.model_fields[name].annotation
            value = _paths_as_text(value)
            items = value if isinstance(value, list | tuple) else [value]
            if any(isinstance(item, bool) for item in items) and not admits(annotation, bool):
                raise ValueError(f"{spelt}\0takes no true or false. Give it a value, or leave it out")
            if isinstance(value, str):
                words = {word.lower(): word for word in choices(annotation)}
                value = words.get(value.strip().lower(), value)
            tidy[name] = value
        return tidy


T = TypeVar("T", bound=Table)


def _paths_as_text(value: Any) -> Any:
    if isinstance(value, list | tuple) and any(isinstance(item, PurePath) for item in value):
        return list(map(_paths_as_text, value))
    return str(value) if isinstance(value, PurePath) else value


def _nearest(model: type[Table], name: str) -> str:
    """Say where else an unknown key belongs, or what it may have been meant for."""
    if name in model.elsewhere:
        return model.elsewhere[name]
    tables = {outer: inner for outer, field in model.model_fields.items() if (inner := table_of(field))}
    if homes := [f"{outer}.{name}" for outer, inner in tables.items() if name in inner.model_fields]:
        return f"The nearest is {' or '.join(map(repr, homes))}"
    if _TWINS.get(name) in model.model_fields:
        return f"The nearest is {_TWINS[name]!r}"
    inside = [f"{outer}.{key}" for outer, inner in tables.items() for key in inner.model_fields]
    if meant := nearest(name, [*model.model_fields, *inside]):
        return f"The nearest is {meant!r}"
    if kind := model.model_fields.get("kind"):
        return f"`gear3d new {kind.default}` lists the keys"
    return f"That table takes {', '.join(model.model_fields)}"


def changed(table: T, /, **values: Any) -> T:
    """Return a table with other values for some keys. They are not validated again."""
    return table.model_copy(update=values)


def filled(table: T, /, **defaults: Any) -> T:
    """Return a table with these values for the keys that were left out."""
    return changed(table, **{name: value for name, value in defaults.items() if getattr(table, name) is None})


def dumped(table: Table) -> dict[str, Any]:
    """Return a table's keys as report.json holds them."""
    return table.model_dump(mode="json", warnings=False)


def flattened(keys: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Join nested tables into one, under dotted names. The tables of a list are numbered from 0."""
    flat: dict[str, Any] = {}
    for name, value in keys.items():
        if isinstance(value, dict):
            flat |= flattened(value, f"{prefix}{name}.")
        elif isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
            flat |= flattened(dict(zip(map(str, range(len(value))), value, strict=True)), f"{prefix}{name}.")
        else:
            flat[prefix + name] = value
    return flat


def names_file(text: Any) -> bool:
    """Tell a file's name from a formula, which never ends in a point and letters."""
    return isinstance(text, str) and bool(re.search(r"\.[a-z]{2,}$", text, re.IGNORECASE))


def units_for(field: FieldInfo, value: Any) -> list[str]:
    """The units that a key's value may have. A key in "mm or drawing" holds a formula in mm, or else a path."""
    units = unit_of(field).split(" or ")
    return ["path"] if "drawing" in units and names_file(value) else units


def mapped(table: T, unit: str, change: Callable[[Any], Any]) -> T:
    """Return a table with every value of a unit changed, in it and in the tables inside it."""

    def each(value: Any, units: list[str]) -> Any:
        if isinstance(value, Table):
            return mapped(value, unit, change)
        if isinstance(value, tuple):
            return tuple(each(item, units) for item in value)
        is_path = isinstance(value, str) and "path" in units
        return change(value) if value and unit in units and is_path == (unit == "path") else value

    fields = type(table).model_fields
    named = ((name, value) for name, value in table if value is not None and not is_choice(value, fields[name]))
    values = {name: each(value, units_for(fields[name], value)) for name, value in named}
    return changed(table, **{name: value for name, value in values.items() if value != getattr(table, name)})


def from_inches(table: T) -> T:
    return mapped(table, "mm", lambda value: f"{INCH}*({value})" if isinstance(value, str) else value * INCH)


def located(table: T, folder: Path) -> T:
    """Return a table with its file names taken as relative to a folder."""
    return mapped(table, "path", lambda name: str(folder / name.replace("\\", "/")))


_SHAPES = {
    "tuple_type": "it should be a list in brackets, like [12, 37]",
    "model_type": "it should be a table, as { KEY = VALUE }. `gear3d new` lists its keys",
}


def refusal(error: ValidationError) -> Refusal:
    """The most telling of pydantic's complaints, as one sentence."""
    fault = max(
        error.errors(),
        key=lambda e: (
            e["type"] == "value_error",
            not e["type"].endswith(("_type", "too_short", "bool_parsing", "int_parsing")),
            len(e["loc"]),
        ),
    )
    # Pydantic also names the member of a union that it tried. A number is told only where it picks a table.
    path = [str(p) for p in fault["loc"] if isinstance(p, int) or (p.isidentifier() and p.islower())]
    path = [p for p in path if p not in ("bool", "float", "int", "str")]
    if path and path[-1].isdecimal() and not isinstance(fault["input"], dict):
        path = [p for p in path if not p.isdecimal()]
    message = fault["msg"].removeprefix("Value error, ")
    if "\0" in message:
        name, message = message.split("\0")
        return Refusal(f"{'.'.join([*path, name])} {message}")
    if fault["type"] == "missing" and isinstance(fault["loc"][-1], str):
        return Refusal(f"{'.'.join(path)} is missing. Add it to the design")
    if fault["type"] == "missing":
        message = "needs one more value"
    elif fault["type"] == "float_parsing" and re.fullmatch(r"-?\d+,\d+", str(fault["input"])):
        message = f"{fault['input']!r:.60} is not allowed: it should be one number. Write decimals with a point"
    elif fault["type"] in _SHAPES:
        message = f"{fault['input']!r:.60} is not allowed: {_SHAPES[fault['type']]}"
    elif fault["type"] != "value_error":
        message = f"{fault['input']!r:.60} is not allowed: it {re.sub('^(Input|Tuple|String) ', '', message)}"
    return Refusal(f"{'.'.join(path)}: {message}" if path else message)

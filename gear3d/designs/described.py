"""The keys of a design as Python shows them: in `help`, in a signature, and to a type checker."""

import inspect
import textwrap
from collections.abc import Callable, Iterator
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Annotated, Any, Literal, Union, dataclass_transform, get_args, get_origin

from pydantic import Field
from pydantic.fields import FieldInfo

from gear3d.designs.table import Also, Table, choices, table_of, unit_of

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(Table)  # which pydantic gives no public name

_WIDTH = 100

TableType = Callable[[type[Table]], str]  # writes the type of a key that holds this table


def _forms(annotation: Any, table_type: TableType) -> list[str]:
    """The types that may be given for an annotation, as source code."""

    def union(inner: Any) -> str:
        return " | ".join(_forms(inner, table_type))

    origin, parts = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType):
        # A checker would read a table's base class in place of the table, and so miss its further keys.
        bases = {
            base for part in parts if isinstance(part, type) and issubclass(part, Table) for base in part.__bases__
        }
        return [form for part in parts if part not in bases for form in _forms(part, table_type)]
    if origin is Annotated:
        others = [mark.form for mark in parts[1:] if isinstance(mark, Also)]
        return [form for part in (parts[0], *others) for form in _forms(part, table_type)]
    if origin is Literal:
        return [f"Literal[{', '.join(map(repr, parts))}]".replace("'", '"')]
    if origin is dict:
        return [f"dict[{union(parts[0])}, {union(parts[1])}]"]
    if origin in (tuple, list):
        items = [union(part) for part in parts if part is not ...]
        # A checker takes no list[int] for a list[float], but does for a Sequence[float].
        if len(items) == 1 or set(items) == {"float"}:
            return [f"Sequence[{items[0]}]"]
        return [f"tuple[{', '.join(items)}]", f"list[{' | '.join(dict.fromkeys(items))}]"]
    if issubclass(annotation, Table):
        return [table_type(annotation)]
    return ["None" if annotation is NoneType else annotation.__name__]


def type_of(field: FieldInfo, table_type: TableType) -> str:
    """The type of all that may be given for a key, as source code."""
    forms = _forms(field.rebuild_annotation(), table_type)
    if {"path", "drawing"} & set(unit_of(field).split(" or ")):
        forms = [{"str": "str | PurePath", "Sequence[str]": "Sequence[str | PurePath]"}.get(f, f) for f in forms]
    return " | ".join(sorted(dict.fromkeys(forms), key=lambda form: form == "None"))


def meaning_of(field: FieldInfo) -> str:
    """A key's description, with its choices, its unit, and its default unless that is worked out."""
    inner = table_of(field)
    sentences = [field.description or (inner and inner.__doc__) or ""]
    if len(words := choices(field.annotation)) > 1:
        sentences.append(f"One of: {', '.join(words)}.")
    if unit := unit_of(field):
        sentences.append(f"({unit})")
    if field.is_required():
        sentences.append("Required.")
    elif field.default not in (None, ()) and not isinstance(field.default, Table):
        sentences.append(f"Default: {field.default!r}.")
    return " ".join(" ".join(sentences).split())


def key_lines(model: type[Table], nested: bool, seen: dict[type, str] | None = None, prefix: str = "") -> Iterator[str]:
    """An entry for each key. If `nested`, a table's keys follow it, further in; `seen` says where each table was."""
    seen = {} if seen is None else seen
    margin = "    " * (1 + prefix.count("."))
    for name, field in model.model_fields.items():
        if not prefix and (name in model.elsewhere or name == "kind"):
            continue
        inner = table_of(field) if nested else None
        entry = f"{name}: {meaning_of(field)}".rstrip()
        if inner:
            entry += f" A dict, with the keys of `{seen[inner]}`." if inner in seen else " A dict, with these keys:"
        yield from textwrap.wrap(entry, _WIDTH, initial_indent=margin, subsequent_indent=margin + "        ")
        if inner and inner not in seen:
            seen[inner] = prefix + name
            yield from key_lines(inner, nested, seen, f"{prefix}{name}.")


def docstring_of(model: type[Table], nested: bool) -> str:
    """A design's own docstring, which has its example, and then its keys."""
    own = inspect.cleandoc(vars(model)["__doc__"] or "")
    units = 'A length in mm is in inches with `units="inch"`.'
    return "\n".join([own, "", units, "", "Args:", *key_lines(model, nested)])


def signature_of(model: type[Table]) -> inspect.Signature:
    """Each key as a keyword, with its type and its default. A table is shown as the dict that stands for it."""
    keywords = []
    for name, field in model.model_fields.items():
        default = {} if isinstance(field.default, Table) else field.default
        keywords.append(
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=inspect.Parameter.empty if field.is_required() else default,
                annotation=type_of(field, lambda table: "dict"),
            )
        )
    return inspect.Signature(keywords)


@dataclass_transform(kw_only_default=True, field_specifiers=(Field,))  # as its base is; mypy does not look there
class ShowsKeys(ModelMetaclass):
    """The type of each design's class. It shows `help` the keys and our methods. Pydantic's work, but are unlisted."""

    @property
    def __doc__(cls: Any) -> str:
        return docstring_of(cls, nested=True)

    @__doc__.setter
    def __doc__(cls, text: str) -> None:
        vars(type)["__doc__"].__set__(cls, text)

    @property
    def __signature__(cls: Any) -> inspect.Signature:
        return signature_of(cls)

    @__signature__.setter
    def __signature__(cls, ignored: Any) -> None:
        """Pydantic sets its own, at a model's first use."""

    def __dir__(cls) -> list[str]:
        return [name for name in {*super().__dir__()} - {*dir(Table)} if not name.startswith("_")]

"""The text of gear3d/signatures.pyi, from which editors and type checkers learn the keys. docs/keys.py writes it."""

import inspect
import textwrap

from gear3d.designs import files
from gear3d.designs.described import docstring_of, meaning_of, type_of

HEAD = '''"""What may be given for each key, for editors and type checkers. No program imports this.

Made from the models by docs/keys.py. Edit those, not this.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path, PurePath
from typing import Any, Literal, Required, TypedDict
'''
LOAD = """class LoadedDesign(gear3d.designs.design.Design):
    \"""A design whose kind is known only once it has been read. `isinstance` gives its keys their types.\"""

    def __getattr__(self, name: str) -> Any: ...

def load(design: str | Path, overrides: Mapping[str, Any] | None = None) -> LoadedDesign:
"""


def full_name(model):
    return f"{model.__module__}.{model.__name__}"


def quoted(text, depth):
    """A docstring, so many levels in."""
    text = text.replace("\\", "\\\\")
    closing = "\n" if "\n" in text or text.endswith('"') else ""
    return textwrap.indent(f'"""{text}{closing}"""', "    " * depth)


def typed_dict(table, table_type):
    """The dict that may stand for a table."""
    lines = [f"class {table.__name__}Dict(TypedDict, total=False):"]
    for name, field in table.model_fields.items():
        given = type_of(field, table_type)
        lines.append(f"    {name}: {f'Required[{given}]' if field.is_required() else given}")
        if meaning := meaning_of(field):
            lines.append(quoted(meaning, 1))
    return "\n".join(lines)


def design_class(model, table_type):
    """A design's class, whose constructor takes more than its attributes hold: dicts, lists and paths."""
    lines = [f"class {model.__name__}({full_name(model)}):"]
    lines += [quoted(model.__doc__.partition("\n")[0], 1), "", "    def __init__(", "        self,", "        *,"]
    for name, field in model.model_fields.items():
        lines.append(f"        {name}: {type_of(field, table_type)}{'' if field.is_required() else ' = ...'},")
    return "\n".join([*lines, "    ) -> None:", quoted(docstring_of(model, nested=False), 2)])


def stub():
    models = [files.kind_in({"kind": kind}) for kind in files.KINDS]
    tables = []

    def table_type(table):
        if table not in tables:
            tables.append(table)
        return f"{table.__name__}Dict | {full_name(table)}"

    classes = [design_class(model, table_type) for model in models]
    dicts = [typed_dict(table, table_type) for table in tables]  # the list grows by the tables inside these
    assert len({table.__name__ for table in tables}) == len(tables), "two tables have the same name"
    imports = "\n".join(f"import {module}" for module in sorted({model.__module__ for model in models + tables}))
    load = LOAD + quoted(inspect.getdoc(files.load), 1)
    return "\n\n".join([f"{HEAD}\n{imports}", *sorted(dicts), *classes, load]) + "\n"

"""The `[drawing]` table: what a title block and the notes say."""

import unicodedata
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from gear3d.designs.table import Also, Table, key

SheetName = Literal["A4", "A3", "A2", "A1", "A0", "letter", "tabloid", "ANSI C", "ANSI D", "ANSI E"]


def _printable(text: str) -> str:
    """Keep the lines of some text, with single spaces in each."""
    lines = [" ".join(line.split()) for line in text.strip().splitlines()]
    if any(unicodedata.category(letter) in ("Cc", "Cs") for line in lines for letter in line):
        raise ValueError("it has a control character, which cannot be printed. Retype it")
    return "\n".join(lines)


def _listed(notes: Any) -> Any:
    return [notes] if isinstance(notes, str) else notes


Words = Annotated[str, AfterValidator(_printable)]
Notes = Annotated[tuple[Words, ...], BeforeValidator(_listed), Also(str)]


class Drawing(Table):
    """What the drawings say beside the part. It changes no solid."""

    number: Annotated[Words, Field(max_length=60)] | None = key(
        None, "The drawing's number. Each member of a pair adds `-1`, `-2` or `-3` to it, and a blank adds `-B`."
    )
    revision: Annotated[Words, Field(max_length=20)] | None = key(None, "The revision, such as `A`.")
    author: Annotated[Words, Field(max_length=100)] | None = key(None, "Who drew it.")
    sheet: SheetName | None = key(
        None, "The size of the paper. By default the smallest on which the part reads well, in inches if the design is."
    )
    projection: Literal["third", "first"] = key("third", "The angle of projection.")
    general_tolerance: Annotated[Words, Field(max_length=100)] | None = key(
        None, "What holds for a size without limits. By default `ISO 2768-mK`."
    )
    notes: Notes = key((), "A list of notes, which follow the drawing's own.")

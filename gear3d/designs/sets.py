"""What the designs of sets have in common: planetaries, differentials, trains and cycloidal drives."""

from typing import TYPE_CHECKING, Any, cast

from gear3d.designs.design import Design
from gear3d.designs.load import SetLoad
from gear3d.designs.table import Table, dumped, key

if TYPE_CHECKING:
    from gear3d.pairs.train import Train


class SetDesign(Design):
    """The inputs of a set, whose meshes are each built as a pair. `[load]` is on its input."""

    load: SetLoad | None = key(None, "")  # type: ignore[assignment]

    def build(self) -> "Train":  # type: ignore[override]
        """Make the parts and prove that they run together. Raises `Refusal` if they cannot be made or would not.

        Its warnings are shown on a terminal and in a notebook.
        """
        return cast("Train", super().build())


def given(table: Table) -> dict[str, Any]:
    """Return those of a table's keys that differ from their defaults, to hand on to a pair."""
    return table.model_dump(mode="json", warnings=False, exclude_defaults=True)


def shared_keys(design: SetDesign) -> dict[str, Any]:
    """Return the keys that each pair of a set takes from it, whatever its teeth. The design is in mm."""
    keys = dumped(design)
    return {name: keys[name] for name in ("name", "file_units", "drawing", "marking") if name in keys}

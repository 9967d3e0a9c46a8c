"""The keys of a design with teeth of another size. What fits other parts, such as a bore, stays as it is."""

from typing import Any

import numpy as np

from gear3d.designs.body import Named
from gear3d.designs.design import Design
from gear3d.designs.table import Table, flattened, mapped

Keys = dict[str, Any]
"""Those of a design file."""

SIZE_KEYS = ("module", "diametral_pitch", "circular_pitch")
# Of a member's lengths, only these belong to its teeth. Its bore and its hub fit parts that keep their size.
_TOOTH_KEYS = (
    "outside_diameter", "root_diameter", "tip_diameter", "edge_radius", "span", "over_pins", "over_balls", "face_width",
    "tooth_thickness",
)  # fmt: skip
# A set's outside diameter is a limit, and its drive is sized by itself.
_KEPT = ("misalignment", "marking", "outside_diameter", "case", "drive")


def typed_keys(table: Table) -> Keys:
    """Return the keys that were given."""
    return table.model_dump(mode="json", exclude_unset=True, exclude_none=True, warnings=False)


def scaled_keys(design: Design, factor: float) -> Keys:
    """Return the keys that were given, but for the size, with the lengths of the teeth multiplied."""
    given = typed_keys(design)
    keys = typed_keys(mapped(design, "mm", lambda length: tidy(length * factor)))
    keys |= {name: given[name] for name in _KEPT if name in given}
    for name, table in design:
        if isinstance(table, Named) and name in given:
            keys[name] = given[name] | {key: value for key, value in keys[name].items() if key in _TOOTH_KEYS}
    if "face_width" in given:
        keys["face_width"] = _rounded_up(given["face_width"] * factor)
    return {"kind": design.kind} | {name: value for name, value in keys.items() if name not in SIZE_KEYS}


def changed_keys(design: Design, keys: Keys) -> tuple[str, ...]:
    """Name the keys that were given, and that now have another value. A size is not named."""
    now = flattened(keys)
    changed = [name for name, value in flattened(typed_keys(design)).items() if now.get(name, value) != value]
    sizes = (*SIZE_KEYS, "pin_circle")
    return tuple(name for name in changed if name.rpartition(".")[2] not in sizes or "second_planet" in name)


def tidy(value: float) -> float:
    """Drop the last digits, which are only the arithmetic's."""
    return float(f"{value:.9g}")


def _rounded_up(width: float) -> float:
    """Round up to two significant digits."""
    step = 10 ** (np.floor(np.log10(width)) - 1)
    return float(f"{np.ceil(round(width / step, 6)) * step:.3g}")

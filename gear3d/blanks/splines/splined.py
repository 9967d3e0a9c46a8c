"""From a spline's table to its outline and its figures. Lengths are mm."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gear3d.blanks.outline import Outline
from gear3d.blanks.splines.iso_4156 import iso_4156
from gear3d.blanks.splines.pins import pin_for, size_with_pins
from gear3d.blanks.splines.sizes import Limits, Sizes
from gear3d.blanks.splines.standards import ansi_b92_1, din_5480, iso_14
from gear3d.blanks.splines.teeth import outline_of
from gear3d.designs.spline import Spline
from gear3d.designs.table import INCH
from gear3d.errors import AtLeast, Refusal, Unsound
from gear3d.tolerances import LIMIT

_INVOLUTE_STANDARDS = {"ISO 4156": iso_4156, "ANSI B92.1": ansi_b92_1, "DIN 5480": din_5480}
_PRESSURE_ANGLES = (30.0, 37.5, 45.0)
_MODULES = (0.15, 12.0)  # a little beyond those of the standards

# A typed diameter is the spline's own, rounded, if it is as near as either of these.
_ROUNDED = 0.05
_ROUNDED_SHARE = 1 / 1000


class Splined(NamedTuple):
    """A spline as it is built."""

    sizes: Sizes
    outline: Outline
    fillet_radius: float
    pin: float | None
    allowance: float

    @property
    def figures(self) -> dict[str, Any]:
        """What the report says of it. A figure that it does not have is None."""
        sizes = self.sizes
        width, pins, root = ("thickness", "over_pins", "minor")
        if not sizes.is_external:
            width, pins, root = ("space_width", "between_pins", "major")
        pin_limits = None
        if self.pin and sizes.limits:
            pin_limits = [size_with_pins(sizes, self.pin, limit) for limit in sizes.limits]
        return {
            "designation": sizes.designation,
            "teeth": sizes.teeth,
            "module": sizes.module,
            "pressure_angle": round(float(np.degrees(sizes.pressure_angle)), 1) or None,
            "pitch_diameter": sizes.pitch_diameter or None,
            "base_diameter": 2 * sizes.base_radius or None,
            "major_diameter": sizes.major,
            "minor_diameter": sizes.minor,
            f"{root}_diameter_limits": _listed(sizes.root_limits),
            "form_diameter": sizes.form if sizes.form and sizes.is_form_standard else None,
            "root_radius": self.fillet_radius,
            width: sizes.width,
            f"{width}_limits": _listed(sizes.limits),
            f"effective_{width}_limits": _listed(sizes.effective_limits),
            "pin_diameter": self.pin,
            pins: self.pin and size_with_pins(sizes, self.pin, sizes.width),
            f"{pins}_limits": pin_limits,
            "allowance": self.allowance,
        }


def _listed(limits: Limits | None) -> list[float] | None:
    return list(limits) if limits else None


@contextmanager
def _about_spline(key: str) -> Iterator[None]:
    """Give the refusals raised inside, and their hints, the spline's whole key."""
    try:
        yield
    except Refusal as refusal:
        name, colon, _ = refusal.args[0].partition(":")
        refusal.args = (f"{key}{'.' if colon and name in Spline.model_fields else ': '}{refusal.args[0]}",)
        if isinstance(refusal, Unsound):
            refusal.hints = {f"{key}.{name}": value for name, value in refusal.hints.items()}
        raise


def _by_standard(table: Spline, turned: float, is_external: bool) -> Sizes:
    if table.standard == "ISO 14":
        return iso_14(table, turned, is_external)
    module = table.module or INCH / (table.diametral_pitch or 1.0)
    if not _MODULES[0] <= module <= _MODULES[1]:
        raise Refusal(
            f"a module of {module:g} mm is out of range. Use {_MODULES[0]:g} to {_MODULES[1]:g} mm. In an inch design, "
            "a module of 1 mm is diametral_pitch = 25.4"
        )
    degrees = 30.0 if table.pressure_angle is None else table.pressure_angle
    if degrees not in _PRESSURE_ANGLES:
        raise Refusal(f"pressure_angle: no spline has {degrees:g}°. Use 30, 37.5 or 45")
    return _INVOLUTE_STANDARDS[table.standard](table, module, degrees, is_external)


def _with_own_sizes(sizes: Sizes, table: Spline) -> Sizes:
    """Put in the diameters and the limits that were typed, and take the middle of any limits."""
    typed = replace(sizes, major=table.major_diameter or sizes.major, minor=table.minor_diameter or sizes.minor)
    if typed.root != sizes.root:
        typed = replace(typed, root_limits=None)
    if sizes.form and sizes.outward * (sizes.form - typed.root) < 0:  # then the involute can only run to the root
        typed = replace(typed, form=typed.root, is_form_standard=False)
    if typed.major < sizes.tip_form + _ROUNDED:  # the lathe has taken the chamfers
        typed = replace(typed, tip_form=0.0)
    if table.limits:
        typed = replace(typed, limits=table.limits, effective_limits=None)
    return replace(typed, width=sum(typed.limits) / 2) if typed.limits else typed


def _require_agreement(sizes: Sizes, key: str, typed: float, has_fit: bool) -> None:
    """Refuse a diameter, typed for the step or the bore, that is neither the spline's own nor its nominal one."""
    if has_fit:  # its limits count from what was typed
        agrees = abs(typed - sizes.tip) < LIMIT
    else:
        off = min(abs(typed - size) for size in (sizes.tip, sizes.nominal_diameter))
        agrees = off <= max(_ROUNDED, _ROUNDED_SHARE * typed)
    if not agrees:
        which = "major" if sizes.is_external else "minor"
        raise Unsound(
            f"{key}: {typed:g} mm is not its spline's {which} diameter, which is {sizes.tip:.3f} mm",
            f"Give that{'' if sizes.is_external else ', or no bore'}. For other tips than the standard's, give "
            f"spline.{which}_diameter too",
            {key: sizes.tip if has_fit else AtLeast(sizes.tip)},
        )


def splined(table: Spline, step: str, turned: float, has_fit: bool, allowance: float = 0.0) -> Splined:
    """Make the spline on the step with a key such as `shaft.0`, or in the bore if that is empty.

    `turned` is the diameter that was typed for that step or bore, or 0. An `allowance` adds to the table's own.
    """
    key = f"{step}.spline" if step else "spline"
    with _about_spline(key):
        sizes = _with_own_sizes(_by_standard(table, turned, is_external=bool(step)), table)
    if turned:
        _require_agreement(sizes, f"{step}.diameter" if step else "bore", turned, has_fit)
    allowance += table.allowance or 0.0
    sizes = sizes.with_allowance(allowance)
    with _about_spline(key):
        return Splined(sizes, *outline_of(sizes), pin_for(sizes, table.pin_diameter), allowance)

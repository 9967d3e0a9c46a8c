"""The basic sizes of splines by ANSI B92.1, DIN 5480 and ISO 14. Lengths are mm."""

import re
from typing import NamedTuple

import numpy as np

from gear3d.blanks.splines.sizes import Sizes
from gear3d.designs.spline import Spline
from gear3d.designs.table import INCH
from gear3d.errors import Refusal, Unsound
from gear3d.tolerances import LIMIT, ROUNDING


class _Column(NamedTuple):
    """A column of ANSI B92.1's table 2. Sizes are in modules, and diameters count from the pitch diameter."""

    pitches: tuple[float, float]
    width: float  # over π/2
    hub_major: float
    hub_minor: float
    shaft_minor: float
    root_radius: float  # the standard gives none, so this is ISO 4156's


_COLUMNS = {
    (30.0, "flat", "side"): _Column((2.5, 32), 0.0, 1.35, 1.0, 1.35, 0.2),
    (30.0, "flat", "major diameter"): _Column((3, 16), 0.0, 1.0, 1.0, 1.35, 0.2),
    (30.0, "fillet", "side"): _Column((2.5, 48), 0.0, 1.8, 1.0, 1.8, 0.4),
    (37.5, "fillet", "side"): _Column((2.5, 48), 0.1, 1.6, 0.8, 1.3, 0.3),
    (45.0, "fillet", "side"): _Column((10, 128), 0.2, 1.4, 0.6, 1.0, 0.25),
}
_FINE_PITCH = 16  # from this on, a shaft's fillet root at 30° is deeper

_DIN_SHIFTS = (-0.05, 0.45)
_DIN_MANY_TEETH = 60  # from this count, the standard leaves out some, and so shifts further
_DIN_SHIFT_OF_MANY = 0.88
_DIN_FORM_CLEARANCE = 0.025  # mm or modules, whichever is more; but at most half of the room under the mate's tips

# The teeth, the minor and the major diameter, and the width.
_ISO_14 = {
    "light": (
        (6, 23, 26, 6), (6, 26, 30, 6), (6, 28, 32, 7), (8, 32, 36, 6), (8, 36, 40, 7), (8, 42, 46, 8), (8, 46, 50, 9),
        (8, 52, 58, 10), (8, 56, 62, 10), (8, 62, 68, 12), (10, 72, 78, 12), (10, 82, 88, 12), (10, 92, 98, 14),
        (10, 102, 108, 16), (10, 112, 120, 18),
    ),
    "medium": (
        (6, 11, 14, 3), (6, 13, 16, 3.5), (6, 16, 20, 4), (6, 18, 22, 5), (6, 21, 25, 5), (6, 23, 28, 6),
        (6, 26, 32, 6), (6, 28, 34, 7), (8, 32, 38, 6), (8, 36, 42, 7), (8, 42, 48, 8), (8, 46, 54, 9), (8, 52, 60, 10),
        (8, 56, 65, 10), (8, 62, 72, 12), (10, 72, 82, 12), (10, 82, 92, 12), (10, 92, 102, 14), (10, 102, 112, 16),
        (10, 112, 125, 18),
    ),
}  # fmt: skip
_SAME_SIZE = 0.05  # mm: a size of ISO 14 that is typed in inches comes this near


class _Straight(NamedTuple):
    series: str
    teeth: int
    minor: float
    major: float
    width: float

    def __str__(self) -> str:
        return f"{self.teeth} x {self.minor} x {self.major}"


def _ansi_fit(typed: str | None) -> str:
    words = (typed or "side").lower()
    if not re.fullmatch(r"(side|major([ _-]dia(meter)?)?)([ _-]fit)?", words):
        raise Refusal(f"fit: {typed!r:.20} is not a fit of ANSI B92.1. Use side or major")
    return "side" if words.startswith("side") else "major diameter"


def ansi_b92_1(table: Spline, module: float, degrees: float, is_external: bool) -> Sizes:
    """Work out the basic sizes of table 2."""
    pitch = round(INCH / module, 3)
    fit = _ansi_fit(table.fit)
    finest_flat = _COLUMNS[30.0, "flat", "side"].pitches[1]
    root_form = table.root or ("flat" if degrees == 30 and pitch <= finest_flat else "fillet")
    kind = f"{root_form} root {fit} fit"
    if (column := _COLUMNS.get((degrees, root_form, fit))) is None:
        raise Refusal(f"ANSI B92.1 has no {kind} at {degrees:g}°. Remove root and fit")
    coarsest, finest = column.pitches
    if not coarsest <= pitch <= finest:
        raise Refusal(
            f"ANSI B92.1 has a {kind} at {degrees:g}° from {coarsest:g} to {finest:g} diametral pitch, and not at "
            f"{pitch:g}. Use another pitch, root or pressure_angle"
        )
    if (grade := table.tolerance_class) and grade > 7:
        raise Refusal(f"tolerance_class: ANSI B92.1 has no class {grade}. Use 4 to 7")

    diameter = module * table.teeth
    clearance = float(np.clip(diameter / 1000, 0.002 * INCH, 0.010 * INCH))
    shaft_major = diameter + module
    hub_minor = diameter - column.hub_minor * module
    is_deeper = (degrees, root_form) == (30, "fillet") and pitch >= _FINE_PITCH
    shaft_minor = diameter - (2.0 if is_deeper else column.shaft_minor) * module
    # Where the major diameters fit each other, the shaft's tips are chamfered to clear the hub's fillets.
    tip_form = 0.0 if fit == "side" else diameter + 0.8 * module - 0.004 * INCH
    words = [kind, f"{table.teeth} teeth", f"{pitch:g}/{2 * pitch:g} pitch", f"{degrees:g}°"]
    words += [f"class {grade}"] if grade else []
    return Sizes(
        designation=f"ANSI B92.1 {'external' if is_external else 'internal'}, {', '.join(words)}",
        is_external=is_external,
        teeth=table.teeth,
        module=module,
        pressure_angle=float(np.radians(degrees)),
        nominal_diameter=shaft_major,
        major=shaft_major if is_external else diameter + column.hub_major * module,
        minor=shaft_minor if is_external else hub_minor,
        width=(np.pi / 2 + column.width) * module,
        form=hub_minor - 2 * clearance if is_external else (tip_form or shaft_major) + 2 * clearance,
        root_radius=column.root_radius * module,
        tip_form=tip_form if is_external else 0.0,
        usual_pin=(1.92 if is_external or degrees == 45 else 1.728) * module,
    )


def din_5480(table: Spline, module: float, degrees: float, is_external: bool) -> Sizes:
    """Work out the nominal sizes, with the roots that broaching leaves."""
    if degrees != 30 or table.root == "fillet":
        raise Refusal("DIN 5480 has a flat root at 30°. Remove pressure_angle and root")
    if table.fit and not re.fullmatch("[a-hkmnpr-v]|js" if is_external else "[FGHJKM]", table.fit):
        usual = "a small letter for a shaft, as in 8f" if is_external else "a capital for a bore, as in 9H"
        raise Refusal(f"fit: {table.fit!r:.20} is not such a fit of DIN 5480. Use {usual}")
    reference = table.diameter or 0.0
    shift = (reference / module - table.teeth - 1.1) / 2
    least, most = _DIN_SHIFTS
    if not least - LIMIT <= shift <= (_DIN_SHIFT_OF_MANY if table.teeth >= _DIN_MANY_TEETH else most) + LIMIT:
        teeth = int(reference / module - 1 + ROUNDING)
        raise Unsound(
            f"teeth: {table.teeth} of module {module:g} do not suit DIN 5480's diameter of {reference:g} mm",
            f"That takes {teeth}",
            {"teeth": teeth},
        )
    angle = float(np.radians(degrees))
    clearance = min(_DIN_FORM_CLEARANCE * max(module, 1.0), 0.05 * module)
    shaft_major = reference - 0.2 * module
    hub_minor = reference - 2 * module
    words = [f"{reference:.5g}", f"{module:.5g}", str(table.teeth)]
    if table.fit or table.tolerance_class:
        words.append(f"{table.tolerance_class or ''}{table.fit or ('h' if is_external else 'H')}")
    return Sizes(
        designation=f"DIN 5480 - {'W' if is_external else 'N'} {' x '.join(words)}",
        is_external=is_external,
        teeth=table.teeth,
        module=module,
        pressure_angle=angle,
        nominal_diameter=reference,
        major=shaft_major if is_external else reference,
        minor=reference - 2.2 * module if is_external else hub_minor,
        width=float(np.pi / 2 + 2 * shift * np.tan(angle)) * module,
        form=hub_minor - 2 * clearance if is_external else shaft_major + 2 * clearance,
        is_form_standard=False,
        root_radius=0.16 * module,
    )


def iso_14(table: Spline, turned: float, is_external: bool) -> Sizes:
    """Look up a size. `turned` is the diameter that was typed for its step or its bore, or 0."""
    every = [_Straight(series, *row) for series, rows in _ISO_14.items() for row in rows]
    offered = [row for row in every if row.teeth == table.teeth and table.series in (None, row.series)]
    if not offered:
        raise Refusal(f"teeth: ISO 14 has no size with {table.teeth}. Use 6, 8 or 10")
    if not (diameter := table.diameter or turned):
        raise Refusal("diameter: it is missing. Give the minor diameter: the 32 of 8 x 32 x 36")

    def with_size(rows: list[_Straight], name: str, size: float) -> list[_Straight]:
        return [row for row in rows if abs(getattr(row, name) - size) < _SAME_SIZE]

    rows = with_size(offered, "minor", diameter) + with_size(offered, "major", diameter)
    rows = with_size(rows, "major" if is_external else "minor", turned) or rows
    rows = with_size(rows, "minor", diameter) or rows
    if not rows:
        nearest = min(offered, key=lambda row: abs((row.minor if table.diameter else row.major) - diameter))
        raise Unsound(
            f"diameter: ISO 14 has no size of {diameter:g} mm with {table.teeth} teeth. The nearest is {nearest}",
            hints={"diameter": float(nearest.minor), "series": nearest.series},
        )
    if len(rows) > 1:
        raise Unsound(
            f"series: ISO 14 has {' and '.join(f'{row} ({row.series})' for row in rows)}",
            "Say which",
            {"series": rows[-1].series},
        )
    (row,) = rows
    return Sizes(
        designation=f"{'Shaft' if is_external else 'Hub'} {row} ISO 14",
        is_external=is_external,
        teeth=row.teeth,
        module=None,
        pressure_angle=0.0,
        nominal_diameter=row.major,
        major=float(row.major),
        minor=float(row.minor),
        width=float(row.width),
    )

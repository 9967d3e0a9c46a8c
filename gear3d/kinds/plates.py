"""Make the parts of a set that have no teeth. Lengths are mm, and each is proved against its keys as it is made.

`module` is that of the teeth beside a part, and scales its tolerances. `file_unit` is that of a bore's file, in mm.
A refusal names the part, and its hints are keys of the part's table.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gear3d.blanks.body import Body
from gear3d.blanks.fittings import Fittings
from gear3d.blanks.plain_body import Arm, Cylinder, Pins, boss_body, plate_body, turned_body, with_necks
from gear3d.checks.plain import prove_turned
from gear3d.designs.plates import Bar, PlainBody, Plate
from gear3d.designs.table import dumped, filled
from gear3d.errors import Unsound, about
from gear3d.kinds.fits import with_fits
from gear3d.kinds.members import fittings_of
from gear3d.numerics import TAU, Array
from gear3d.trains.plain_part import PlainPart

_BOSS_PER_ARM = 1.6  # by default, a boss's thickness and its size across the flats, in diameters of an arm
_DECIMALS = 9  # of a pin's angle in degrees


def _stack_figures(cylinders: Sequence[Cylinder], bottom: float, body: Body, above: float = 0.0) -> dict[str, Any]:
    """Give the report's figures of a stack of cylinders. Heights count from the back face; pins stand `above` it."""
    levels = (bottom + body.lift + np.cumsum([0.0, *(cylinder.length for cylinder in cylinders)])).tolist()
    return {
        "outside_diameter": max(diameter + 2 * abs(centre) for diameter, _, centre in cylinders),
        "length": levels[-1] + above,
        "cylinders": [
            {"diameter": float(diameter), "start": start, "end": end, "centre": [centre.real, centre.imag]}
            for (diameter, _, centre), start, end in zip(cylinders, levels, levels[1:], strict=False)
        ],
        **body.figures,
    }


def pinned_plate(
    name: str,
    table: Plate,
    *,
    diameter: float,
    thickness: float,
    centres: Array,
    pin_diameter: float,
    pin_length: float,
    loose_pins: bool,
    module: float,
    file_unit: float,
) -> PlainPart:
    """Make a planet carrier, or the output of a cycloidal drive.

    Its front lies on z = 0. The pins stand on that toward +Z, at `centres` x + iy (n,) on one circle. Any hub or shaft
    is behind it. With `loose_pins` it has through holes in their place. `diameter` and `thickness` stand in for those
    that the table leaves out, and the part's `keys` have them filled in.

    >>> centres = 20 * np.exp(1j * np.radians([0, 118, 242]))
    >>> sizes = {"diameter": 50, "thickness": 4, "pin_diameter": 5, "pin_length": 10, "module": 1, "file_unit": 1}
    >>> carrier = pinned_plate("carrier", Plate(bore=8), centres=centres, loose_pins=False, **sizes)
    >>> carrier.lift, carrier.figures["pins"]["angles"]
    (4.0, [0.0, 118.0, 242.0])
    """
    table = filled(table, diameter=float(diameter), thickness=float(thickness))
    assert table.diameter is not None
    assert table.thickness is not None
    pins = Pins(np.asarray(centres, complex), float(pin_diameter), float(pin_length), loose_pins)
    with about(name):
        body = plate_body(table.diameter, table.thickness, pins, fittings_of(table, file_unit).for_module(module))
    plate = Cylinder(table.diameter, table.thickness)
    figures = _stack_figures([plate], -table.thickness, body, 0.0 if loose_pins else pins.length)
    figures["thickness"] = table.thickness
    figures["pins"] = {
        "count": len(pins.centres),
        "circle": pins.circle,
        "diameter": pins.diameter,
        "length": pins.length,
        "angles": (np.angle(pins.centres, deg=True).round(_DECIMALS) % 360).tolist(),
        "loose": loose_pins,
    }
    keys = dumped(table)
    prove_turned(name, body, keys, figures, module, file_unit)
    with about(name):
        return PlainPart(name, keys, with_fits(figures, keys), body, module)


def turned_part(
    name: str,
    table: PlainBody | Bar | None,
    cylinders: Sequence[Cylinder],
    *,
    module: float,
    bottom: float = 0.0,
    file_unit: float = 1.0,
) -> PlainPart:
    """Make an eccentric or a pin: `cylinders` that follow each other along +Z, from z = `bottom`.

    The table's bore passes through all of them, and its hub or shaft lies under them. Where neither of two neighbours
    holds the other, as with two cams, each gives 2.5 % of its length to a neck between them.

    >>> cams = [Cylinder(24, 6, centre=1.2), Cylinder(24, 6, centre=-1.2)]
    >>> turned_part("eccentric", PlainBody(bore=8), cams, module=4).figures["outside_diameter"]
    26.4
    """
    fitted = table if isinstance(table, PlainBody) else PlainBody()
    with about(name):
        fittings = fittings_of(fitted, file_unit).for_module(module)
        stack = with_necks(
            [cylinder._replace(centre=complex(cylinder.centre)) for cylinder in cylinders], fittings.wall
        )
        if min(cylinder.diameter / 2 - abs(cylinder.centre) for cylinder in stack) < fittings.wall:
            raise Unsound("a cam does not lie round the axis", "Use a larger one, or a smaller eccentricity")
        body = turned_body(stack, bottom, fittings)
    figures = _stack_figures(stack, bottom, body)
    prove_turned(name, body, dumped(PlainBody()) | dumped(fitted), figures, module, file_unit)
    with about(name):
        return PlainPart(name, dumped(table) if table else None, with_fits(figures, dumped(fitted)), body, module)


def cross_part(
    name: str,
    table: Bar | None,
    *,
    arms: int,
    arm_diameter: float,
    reach: float,
    module: float,
    boss_width: float | None = None,
    boss_thickness: float | None = None,
) -> PlainPart:
    """Make a differential's cross: 2, 3 or 4 round arms in the plane z = 0, evenly spaced from +X.

    Each ends `reach` from the axis, and stands on a flat of the boss: a hexagon for three arms, and else a square.
    `boss_width` is across its flats. By default that and its thickness are 1.6 diameters of an arm, or what the flats
    need; but two arms are one plain pin, unless a `boss_width` is given.

    >>> cross_part("cross", None, arms=4, arm_diameter=5, reach=14, module=1).figures["boss"]
    {'sides': 4, 'width': 8.0, 'thickness': 8.0}
    """
    keys = dumped(table) if table else None
    figures: dict[str, Any] = {
        "outside_diameter": float(2 * np.hypot(reach, arm_diameter / 2)),
        "arms": {"count": arms, "diameter": float(arm_diameter), "reach": float(reach)},
    }
    if arms == 2 and not boss_width:
        no_boss = Body(arm_diameter / 2, [], [], [], {})
        return PlainPart(name, keys, figures, no_boss, module, (Arm(0.0, arm_diameter, -reach, reach),))

    sides = 6 if arms == 3 else 4
    wall = Fittings().for_module(module).wall
    least_thickness = arm_diameter + 2 * wall
    least_width = float(least_thickness / np.tan(np.pi / sides))
    width = float(boss_width or max(_BOSS_PER_ARM * arm_diameter, least_width + arm_diameter / 4))
    thickness = float(boss_thickness or _BOSS_PER_ARM * arm_diameter)
    with about(name):
        if width < least_width or thickness < least_thickness:
            raise Unsound(
                f"arms of {arm_diameter:g} mm need a boss of {least_width:.2f} mm across its flats, and "
                f"{least_thickness:.2f} mm thick",
                "Use thinner ones",
            )
        if width / 2 + wall > reach:
            raise Unsound(f"its boss, of {width:.2f} mm across the flats, leaves no arms", "Use thinner ones")
    figures["boss"] = {"sides": sides, "width": width, "thickness": thickness}
    rods = tuple(Arm(TAU * number / arms, arm_diameter, width / 2, reach) for number in range(arms))
    return PlainPart(name, keys, figures, boss_body(sides, width, thickness), module, rods)

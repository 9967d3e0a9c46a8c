"""The planets' carrier: a plate beside the gears, with a pin through each planet."""

import numpy as np

from gear3d.designs.design import file_unit, module_of
from gear3d.designs.planetary import Planetary
from gear3d.designs.table import changed, filled
from gear3d.errors import AtMost, Unsound
from gear3d.kinds.plates import pinned_plate
from gear3d.kinematics.se3 import UPSIDE_DOWN, translation
from gear3d.numerics import Array, rounded_up
from gear3d.trains.plain_part import PlainPart

_PIN_CLEARANCE = 0.02  # modules, on the diameter
_THICKNESS_PER_PIN = 0.6  # diameters of a pin
_THINNEST = 3.0  # modules
_ROUND_PIN = 0.4  # diameters of a pin: the metal outside it


def with_carrier_keys(design: Planetary) -> Planetary:
    """Fill in the carrier's side and sizes."""
    module = module_of(design)
    bore = design.planet.bore
    widest_pin = bore + design.planet.bore_allowance - _PIN_CLEARANCE * module
    carrier = filled(design.carrier, pin_diameter=min(bore, widest_pin), side="front" if design.sun.shaft else "back")
    pin = carrier.pin_diameter or 0.0
    if not carrier.loose_pins and pin > bore + design.planet.bore_allowance:
        raise Unsound(
            f"carrier.pin_diameter: a pin of {pin:g} mm does not pass through the planet's bore of {bore:g} mm",
            "Leave it out, or give planet.bore",
            {"carrier.pin_diameter": AtMost(widest_pin)},
        )
    diameter = rounded_up(2 * (design.centre_distance or 0.0) + pin * (1 + 2 * _ROUND_PIN), 2)
    thickness = rounded_up(max(_THICKNESS_PER_PIN * pin, _THINNEST * module), 2)
    return changed(design, carrier=filled(carrier, diameter=diameter, thickness=thickness))


def carrier_of(design: Planetary, angles: Array, gears: Array, planet: Array) -> tuple[PlainPart, Array]:
    """Make the carrier for planets at some angles (planet,). Return it, and its frame (4, 4) in the set.

    `gears` and `planet` are each the lowest and the highest z (2,): of all that the plate must clear, and of a planet.
    """
    table = design.carrier
    gap = design.axial_gap or 0.0
    if table.side == "back":
        frame = translation(z=gears[0] - gap)
        pin_length = planet[1] - frame[2, 3]
    else:
        frame = translation(z=gears[1] + gap) @ UPSIDE_DOWN
        pin_length = frame[2, 3] - planet[0]
        angles = -angles
    part = pinned_plate(
        "carrier",
        table,
        diameter=table.diameter or 0.0,
        thickness=table.thickness or 0.0,
        centres=(design.centre_distance or 0.0) * np.exp(1j * angles),
        pin_diameter=table.pin_diameter or 0.0,
        pin_length=float(pin_length),
        loose_pins=table.loose_pins,
        module=module_of(design),
        file_unit=file_unit(design),
    )
    return part, frame

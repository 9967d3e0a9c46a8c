"""The keys of a cycloidal drive that may mend a fault."""

from gear3d.designs.cycloidal_drive import CycloidalDrive
from gear3d.errors import Unsound
from gear3d.kinds.adjustments import Adjustment


def adjustments(design: CycloidalDrive, fault: Unsound) -> list[Adjustment]:
    """List the adjustments of the keys that were given, the likeliest first. The ratio is never changed."""
    pins = design.output_pins
    smaller = {"eccentricity": design.eccentricity, "pin_diameter": design.pin_diameter}
    if fault.args[0].startswith("output_pins"):
        smaller = {"output_pins.diameter": pins.diameter, "disc.bore": design.disc.bore} | smaller
    smaller["backlash"] = design.backlash
    listed = [Adjustment(name, value, value / 2) for name, value in smaller.items() if value]
    if pins.count and pins.count > 3:
        listed.append(Adjustment("output_pins.count", pins.count, 3))
    return [*listed, Adjustment("pin_circle", design.pin_circle, 2 * design.pin_circle)]

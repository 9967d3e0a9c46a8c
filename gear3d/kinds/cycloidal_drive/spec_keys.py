"""The manual's rules for a cycloidal drive, for the proof."""

import math

from gear3d.checks.keys import Asked, Rules, Within
from gear3d.checks.spec import Keys

_TWO_DIGITS = 0.05  # the most, as a share, by which rounding to two digits moves a number
_BORE_SHAPES = ("round", "hexagon", "square", "double-d")


def _about(value: float) -> Within:
    return Within.near(value, _TWO_DIGITS * value)


def _of_ring(asked: Asked, built: Keys) -> Rules:
    """State the defaults of the pins, the eccentricity and the play between them."""
    pins = abs(built["ratio"]) + 1
    circle = built["pin_circle"]
    e = built["eccentricity"]
    pin = built["pin_diameter"]
    between_pins = circle * math.sin(math.pi / pins) - pin
    row = sum(pins > most for most in (12, 24, 36, 60))
    usual_e = (0.5, 0.6, 0.7, 0.75, 0.8)[row] * circle / 2 / pins
    usual_pin = _about(circle * math.sin(math.pi / pins) / (3.0, 2.1, 1.7, 1.5, 1.4)[row])
    yield from asked.defaults(
        {
            "eccentricity": _about(min(usual_e, (asked["pin_diameter"] or math.inf) / 4)),
            # A pin that would nearly undercut the disc is made thinner.
            "pin_diameter": usual_pin if asked["eccentricity"] is None and pins < 60 else Within(0, usual_pin.most),
            "backlash": 0.08 * e,
            "radial_clearance": built["backlash"] / 2,
            "face_width": _about(0.075 * circle),
            "spacing": _about(built["face_width"] / 12),
            "ring.root_diameter": Within(circle - pin + (4.4 if e < 0.3 * pin else 4.1) * e, circle - pin + 4.4 * e),
            "ring.fillet_radius": None if built["loose_pins"] else _about(min(pin / 10, between_pins / 3)),
            "marking": 0.006,
        }
    )


def _of_output(asked: Asked, built: Keys) -> Rules:
    """State the defaults of the bores, the cams and the output."""
    circle = built["output_pins.circle"]
    cam = built["eccentric.cam_diameter"]
    e = built["eccentricity"]
    root = built["pin_circle"] - built["pin_diameter"] - 2 * (e + built["radial_clearance"])
    bore = built["disc.bore"] + built["disc.bore_allowance"]
    room = min(circle - bore, root - circle, circle * math.sin(math.pi / built["output_pins.count"]))
    usual_pin = 0.4 * (room - 2 * e - built["output_pins.play"])
    usual_bore = _about(0.3 * built["pin_circle"])
    usual_count = 6 + 2 * sum(built["pin_circle"] >= size for size in (100, 200, 300))
    is_free = asked["output_pins.circle"] is None and asked["output_pins.diameter"] is None
    is_bored = not any(
        value for name, value in built.items() if name.startswith(("eccentric.shaft", "eccentric.spline"))
    )
    is_bored &= built["eccentric.bore_shape"] in _BORE_SHAPES
    round_bolts = built.get("output.bolts.circle", 0.0) + 3 * built.get("output.bolts.diameter", 0.0)
    yield from asked.defaults(
        {
            "disc.bore": usual_bore if is_free else Within(0, usual_bore.most),
            "output_pins.count": Within(3, usual_count) if asked["output_pins.diameter"] else usual_count,
            "output_pins.circle": Within.rounded((bore + root) / 2),
            "output_pins.diameter": Within(_about(usual_pin - 0.04).least, _about(max(usual_pin, e / 2)).most),
            "output_pins.play": built["backlash"],
            "eccentric.cam_diameter": built["disc.bore"] - 0.05,
            "eccentric.bore": _about(min(cam / 3, 0.6 * (cam - 2 * e))) if is_bored else 0.0,
            "output.thickness": built["face_width"],
            "output.diameter": max(circle + 2 * built["output_pins.diameter"], round_bolts),
        }
    )


def _of_pairs(built: Keys) -> Rules:
    """State the keys with which each disc must have been proved in the ring."""
    lobes = abs(built["ratio"])
    e = built["eccentricity"]
    step = built["face_width"] + built["spacing"]
    height = built["discs"] * step - built["spacing"]
    same = ("pin_circle", "pin_diameter", "backlash", "radial_clearance", "face_width")
    of_disc = {name.replace("disc", "pinion", 1): value for name, value in built.items() if name.startswith("disc.")}
    of_ring = {name.replace("ring", "gear", 1): value for name, value in built.items() if name.startswith("ring.")}
    del of_disc["pinion.name"], of_ring["gear.pocket_allowance"]
    if built["loose_pins"]:
        of_ring = {"gear.root_diameter": built["ring.root_diameter"]}
        yield "report.members.ring.pocket_diameter", built["pin_diameter"] + built["ring.pocket_allowance"]
        yield "report.members.ring.tip_diameter", built["ring.root_diameter"]
        yield "report.members.ring.root_diameter", built["pin_circle"] + built["report.members.ring.pocket_diameter"]
    for number, disc in enumerate(("disc", "second_disc")[: built["discs"]]):
        keys = {name: built[name] for name in same} | of_disc | of_ring
        keys |= {"teeth": [lobes, lobes + 1], "module": 2 * e, "level": number * step, "opposite": number == 1}
        keys |= {
            "gear.face_width": height,
            "output_pin_diameter": built["output_pins.diameter"],
            "pinion.bolts.count": built["output_pins.count"],
            "pinion.bolts.circle": built["output_pins.circle"],
            "pinion.bolts.diameter": built["output_pins.diameter"] + 2 * e + built["output_pins.play"],
        }
        yield from ((f"report.pairs.{disc}-ring.design.{name}", value) for name, value in keys.items())
    yield "report.members.ring.face_width", height
    yield "report.members.output.pins.length", height + built["spacing"]


def rules(asked: Asked, built: Keys) -> Rules:
    """Yield each key that the layout fills in, and what the pairs and the ratio must be."""
    yield from _of_ring(asked, built)
    if built["loose_pins"]:
        yield from asked.defaults({"ring.pocket_allowance": min(built["pin_diameter"] / 100, 0.02)})
    yield from _of_output(asked, built)
    yield from _of_pairs(built)
    yield "report.cycloid.equidistant", built["radial_clearance"] - built["report.cycloid.radial_shift"]
    yield "report.ratio", -float(abs(built["ratio"]))

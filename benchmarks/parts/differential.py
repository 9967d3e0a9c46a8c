"""Differentials, as model cars, karts, cars and lorries have them."""

import numpy as np

from benchmarks.parts.draw import backlash, crowning


def _side(draw, toe):
    """A side gear's table. `toe` is its pitch diameter there."""
    bore = float(f"{draw.between(0.35, 0.6) * toe:.2g}")
    form = draw.pick("usual", "hexagon", "flat", "keyway", "spline", "shaft")
    keys = {"bore": draw.length(bore)}
    if form == "shaft":
        return {"shaft": {"diameter": draw.length(bore), "length": draw.length(2 * bore)}}
    if form == "spline":
        teeth = draw.count(22, 33)
        keys = {"spline": {"standard": "ISO 4156", "teeth": teeth, "module": draw.length(bore / (teeth + 1.5))}}
    elif form == "keyway" and bore > 8:
        keys["keyway"] = True
    elif form == "hexagon":
        keys["bore_shape"] = "hexagon"
    elif form == "flat":
        keys["flat"] = draw.length(bore / 10)
    if form == "usual" or (form == "spline" and bore < 15):
        keys = {}
    hub = {"diameter": draw.length(1.5 * bore), "length": draw.length(draw.between(0.4, 1) * bore)}
    return (
        keys
        | draw.some(0.3 * bool(keys), hub=draw.pick(hub, hub, False))
        | draw.some(0.1, chamfer=draw.modules(0.05, 0.1))
    )


def _drive(draw, cone_distance):
    """A ring of four to six cone distances across, as in an axle; or now and then a small one, as in a toy."""
    many = draw.count(37, 49)
    ring = cone_distance * (draw.between(3, 4) if draw.chance(0.2) else draw.between(4, 6))
    keys = {"teeth": [round(many / draw.spread(2.5, 4.6)), many], "module": draw.length(ring / many)}
    form = draw.pick("straight", "spiral", "hypoid", "hypoid")
    if form == "spiral":
        keys |= {"spiral_angle": draw.pick(30, 35), **draw.hand()}
    if form == "hypoid":
        keys |= {"offset": draw.length(draw.between(0.08, 0.18) * ring), **draw.some(0.3, method="face-hobbed")}
    shaft = {"diameter": draw.length(0.13 * ring), "length": draw.length(0.5 * ring)}
    return keys | draw.some(0.5, pinion={"shaft": shaft}) | draw.some(0.3, backlash=draw.modules(0.02, 0.05))


def differential(draw):
    spider = draw.count(9, 14)
    side = int(np.clip(round(spider * draw.between(1.45, 2)), 13, 24))
    spiders = draw.pick(*(count for count in (2, 2, 3, 4, 4) if 2 * side % count == 0))
    keys = {"kind": "differential", "teeth": [spider, side], "spiders": spiders, **draw.size(draw.spread(0.6, 9))}
    cone_distance = draw.module * np.hypot(spider, side) / 2
    width = draw.between(0.25, 0.38) if draw.chance(0.4) else 0.3
    if width != 0.3:
        keys["face_width"] = draw.length(width * cone_distance)
    toe = draw.module * (1 - width)
    keys |= draw.some(0.25, pressure_angle=draw.pick(20, 24, 25), tooth_form="involute", addendum_factor=0.85)
    keys |= draw.some(0.1, thickness_modification=draw.between(-0.05, 0.05), profile_shift=draw.between(0.15, 0.3))
    sphere = draw.pick(0, draw.length(draw.between(1.04, 1.15) * cone_distance))
    keys["spider"] = draw.some(0.4, bore=draw.length(draw.between(0.4, 0.6) * toe * spider), back_radius=sphere)
    keys["side"] = _side(draw, toe * side)
    keys |= draw.some(0.15, case={"wall": draw.modules(1.2, 2.5)}) | backlash(draw) | crowning(draw, 0.4)
    keys |= draw.some(0.1, cross={"arm_length": draw.length(1.3 * cone_distance)})
    if "bore" in keys["spider"] and draw.chance(0.2):  # for a bush
        keys["cross"] = keys.get("cross", {}) | {"arm_diameter": float(f"{0.8 * keys['spider']['bore']:.3g}")}
    keys |= draw.some(0.4, drive=_drive(draw, cone_distance))
    if "drive" in keys and draw.chance(0.1):
        keys["case"] = keys.get("case", {}) | {"seat_distance": draw.length(2.2 * cone_distance)}
    return keys

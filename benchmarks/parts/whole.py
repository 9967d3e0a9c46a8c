"""Make whole parts of a design's plain bodies: steps, splines, webs, fits and a title block."""

import numpy as np

from benchmarks.parts.draw import merged

_MEMBERS = ("pinion", "gear")
_ISO_14 = {23: 6, 26: 6, 32: 8, 42: 8, 52: 8, 72: 10}  # minor diameters that both series have, and their teeth


def _spline(draw, diameter, in_bore):
    """A spline of about a diameter in mm, and the diameter of its tips."""
    module = min(float(f"{diameter / draw.count(14, 32):.1g}"), 10)
    teeth = int(diameter / module) - 2
    standard = draw.pick("ISO 4156", "ISO 4156", "ANSI B92.1", "DIN 5480", "ISO 14")
    keys = {"standard": standard, "teeth": teeth, "module": module / draw.unit}
    tips = module * (teeth + (-1 if in_bore else 1))
    if standard == "ISO 14" and in_bore and diameter > 28:
        minor = max(size for size in _ISO_14 if size < diameter / 1.2)
        keys = {"standard": standard, "teeth": _ISO_14[minor], "diameter": minor / draw.unit}
        return keys | {"series": draw.pick("light", "medium")}, minor
    if standard == "DIN 5480":
        tips = module * (teeth + 1.5)
        return keys | {"diameter": tips / draw.unit} | draw.some(0.3, allowance=draw.length(module / 20)), tips
    if standard == "ANSI B92.1" and 0.8 <= module <= 10:
        keys = {"standard": standard, "teeth": teeth, "diametral_pitch": 25.4 / module}
        limits = [draw.length(module * share) for share in ((1.59, 1.61) if in_bore else (1.53, 1.55))]
        own = {"minor_diameter" if in_bore else "major_diameter": tips / draw.unit}
        return keys | draw.some(0.3, limits=limits, pin_diameter=draw.length(1.8 * module), **own), tips
    keys |= {"standard": "ISO 4156"} | draw.some(0.5, root="fillet")
    if diameter < 200 and draw.chance(0.5):
        keys |= {"fit": "H" if in_bore else "h", "tolerance_class": draw.count(5, 7)}
        keys |= draw.some(0.3, engaged_length=draw.length(diameter))
    return keys, tips


def _steps(draw, plain):
    """A bearing's seat of the plain shaft's size, and smaller steps beyond it."""
    seat = plain["diameter"] * draw.unit

    def step(share, length, **more):
        return {"diameter": draw.length(share * seat), "length": draw.length(length * seat), **more}

    edge = draw.length(seat / 50)
    steps = [plain | draw.some(0.5, chamfer=edge) | draw.some(0.5 * (seat < 500), fit=draw.pick("k6", "m6", "j6"))]
    if draw.chance(0.3):
        steps.append(step(0.9, 1, end_diameter=draw.length(0.8 * seat)))
    if seat > 12 and draw.chance(0.4):
        spline, tips = _spline(draw, 0.75 * seat, in_bore=False)
        steps.append(step(tips / seat, 1.2, spline=spline, **draw.some(0.5, chamfer=edge)))
    else:
        keyed = draw.some(0.6 * (12 < seat < 200), keyway=draw.pick(True, "inch"))
        steps.append(step(0.75, 1.5, **draw.some(0.5, fillet=edge), **keyed))
    return steps + [step(0.5, 0.5, thread=f"M{seat / 2:.3g}", chamfer=edge)] * draw.chance(0.4)


def _web(draw, keys, bore):
    """Recesses or spokes in a wheel of many teeth, outside a bore in mm."""
    rim = draw.length((keys["teeth"][1] - 8) * draw.module)
    depth = draw.length(keys["face_width"] * draw.unit / 4)
    hub = draw.length(1.3 * bore)
    sides = [{"side": side, "diameter": rim, "inner_diameter": hub, "depth": depth} for side in ("back", "front")]
    spokes = {"count": draw.count(3, 8), "width": draw.modules(2, 4)} | draw.some(0.3, radius=draw.modules(0.5, 1))
    return draw.some(0.6, recesses=sides, spokes=spokes)


def _member(draw, keys, name):
    """The keys that make one member a whole part."""
    plain = keys.get(name, {})
    own = draw.some(0.3, quality=draw.count(5, 9), heat_treatment="Nitride 0.3 deep")
    if plain.get("chamfer"):
        own |= draw.some(0.5, chamfer_angle=draw.pick(30, 40))
    if "bolts" in plain:
        own |= draw.some(0.5, bolts=plain["bolts"] | {"depth": draw.modules(0.5, 1), "thread": "tapped"})
    if "shaft" in plain:
        own["shaft"] = _steps(draw, plain["shaft"])
        if keys["kind"] == "cylindrical":
            own |= draw.some(0.5, front_shaft=_steps(draw, plain["shaft"]))
    if plain.keys() == {"bore"}:
        bore = plain["bore"] * draw.unit
        if bore > 8 and draw.chance(0.5):
            own |= {"bore": 0, "spline": _spline(draw, bore, in_bore=True)[0]}
        elif bore < 500:
            own["bore_fit"] = draw.pick("H7", "H8", "K7")
        is_wheel = name == "gear" and keys["kind"] == "cylindrical" and np.size(keys["teeth"]) == 2
        if is_wheel and keys["teeth"][1] > 60 and "face_width" in keys:
            own |= _web(draw, keys, bore)
    return own


def _teeth(draw, keys):
    """A gearbox's wider pinion, its thickness and its groove."""
    pinion = {}
    if "face_width" in keys:
        pinion = draw.some(0.5, face_width=draw.length(keys["face_width"] * draw.unit + draw.module))
    if not keys.get("profile") and "centre_distance" not in keys:
        pinion |= draw.some(0.3, tooth_thickness=draw.modules(1.55, 1.56))
    groove = draw.some(0.6 * ("herringbone" in keys), groove=draw.modules(1, 2))
    return merged(keys | groove, pinion=pinion)


def _backs(draw, keys):
    """A differential's spherical backs, and the shoulder of one that has a stem."""
    distance = draw.module * np.hypot(*keys["teeth"]) / 2
    for name in _MEMBERS:
        has_stem = keys[name].keys() & {"hub", "shaft"}
        key = "shoulder_distance" if has_stem and draw.chance(0.5) else "back_radius"
        keys = merged(keys, **{name: {key: draw.length(draw.between(1.05, 1.15) * distance)}})
    return keys


def whole(draw, family, keys):
    """Return the keys of a design whose parts have been made whole."""
    keys = merged(keys, **{name: _member(draw, keys, name) for name in _MEMBERS if keys.get(name)})
    if family == "gearbox":
        keys = _teeth(draw, keys)
    if family == "differential":
        keys = _backs(draw, keys)
    title = {"number": "G-104", "revision": "B", "author": "Design office", "sheet": "A3", "notes": ["Deburr."]}
    return keys | draw.some(0.3, drawing=draw.some(0.5, **title, general_tolerance="ISO 2768-f"))

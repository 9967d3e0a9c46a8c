"""Planetary sets: printed reducers, gearmotors, gearboxes and wind turbines."""

import numpy as np

from benchmarks.parts.draw import backlash, body, crowning


def _most_planets(sun, planet):
    """As a designer reckons it: the tips of neighbours stay a module or so apart."""
    return int(np.pi / np.arcsin(min((planet + 3.6) / (sun + planet), 1)))


def _simple(draw):
    sun = draw.count(12, 40)
    planet = max(round(sun * draw.spread(0.55, 3.2)), 13)
    planets = min(draw.pick(3, 3, 3, 4, 4, 5, 6), _most_planets(sun, planet))
    teeth = {"sun": sun, "planet": planet, "ring": sun + 2 * planet + draw.pick(0, 0, 0, 1, 2, 3, -1)}
    roles = draw.pick(*[{}] * 4, {"input": "carrier"}, {"fixed": "carrier"}, {"fixed": "sun", "output": "carrier"})
    return {"teeth": teeth, "planets": planets, **roles}


def _stepped(draw):
    sun = draw.count(12, 30)
    planet = draw.count(sun + 6, 3 * sun)
    second = draw.count(13, planet - 3)
    teeth = {"sun": sun, "planet": planet, "second_planet": second, "ring": sun + planet + second + draw.pick(0, 0, 1)}
    keys = {"teeth": teeth, "planets": min(draw.pick(3, 3, 4), _most_planets(sun, planet))}
    if draw.chance(0.3):  # the slower mesh bears more
        teeth["ring"] = round((sun + planet) / 1.25) + second
        keys["second_planet"] = {"module": draw.length(1.25 * draw.module), "face_width": draw.modules(8, 14)}
    return keys


def _split_ring(draw):
    """The rings differ by the count of planets, and that divides the sun's and the ring's teeth together."""
    planets = draw.pick(2, 3, 3)
    sun = draw.count(12, 30)
    planet = draw.count(16, 30)
    planet += -(sun + planet) % planets
    ring = sun + 2 * planet
    teeth = {"sun": sun, "planet": planet, "ring": ring, "second_ring": ring + planets}
    if draw.chance(0.3):
        teeth["second_ring"] = ring - planets if planets == 2 else teeth["second_ring"]
    return {"teeth": teeth, "planets": planets, **draw.some(0.3, second_ring={"name": "output ring"})}


def _from_ratio(draw):
    ratio = draw.pick(draw.count(3, 10), draw.between(3, 10, 1), draw.count(13, 30), 10 * draw.count(5, 30))
    keys = {"ratio": ratio, "planets": draw.pick(3, 3, 4) if ratio < 6 else 3}
    keys |= draw.some(0.2, ratio_tolerance=0.03)
    if ratio <= 10:
        keys |= draw.some(0.3, outside_diameter=draw.modules(22 * ratio, 30 * ratio), arrangement="simple")
    return keys


def _shifted(draw, keys, stretch):
    """The keys with which a designer pins the profile shifts down, on a simple set."""
    teeth = keys["teeth"]
    in_teeth = max(teeth["sun"] + teeth["planet"], teeth["ring"] - teeth["planet"] - 1)
    if draw.chance(0.5):
        return {"centre_distance": draw.length((in_teeth * stretch / 2 + draw.between(0, 0.4)) * draw.module)}
    return {"profile": keys["profile"] | {"profile_shift": {draw.pick("sun", "planet"): draw.between(0.1, 0.4)}}}


def planetary(draw):
    keys = {"kind": "planetary", **draw.size(draw.pick(draw.spread(0.4, 2), draw.spread(1, 8), draw.spread(8, 45)))}
    family = draw.pick(*[_simple] * 5, _stepped, _split_ring, *[_from_ratio] * 3)
    keys |= family(draw)
    if draw.chance(0.35):
        keys |= {"helix_angle": draw.count(8, 30), **draw.hand(), **draw.some(0.35, herringbone=True)}
        keys |= draw.some(0.3 * ("herringbone" in keys), groove=draw.modules(0.5, 1.5))
    keys |= draw.some(0.7, face_width=draw.modules(6, 18)) | draw.some(0.1, axial_gap=draw.modules(0.2, 1))
    keys["profile"] = draw.some(0.2, pressure_angle=draw.pick(22.5, 25), edge_radius=draw.modules(0.15, 0.25))
    keys["profile"] |= draw.some(0.08, addendum_factor=0.9, clearance_factor=0.3)
    keys |= backlash(draw, 0.02, 0.15) | crowning(draw, 0.2)
    if family is _simple and draw.chance(0.25):
        keys |= _shifted(draw, keys, 1 / np.cos(np.radians(keys.get("helix_angle", 0))))

    teeth = keys.get("teeth", {"sun": 12, "planet": 12})
    keys["sun"] = body(draw, (teeth["sun"] - 4) * draw.module)
    smallest = min(teeth["planet"], teeth.get("second_planet", 999))
    keys["planet"] = draw.some(0.5, bore=draw.modules(0.25 * smallest, 0.45 * smallest))
    keys["planet"] |= draw.some(0.3 * ("bore" in keys["planet"]), bore_allowance=draw.modules(0.05, 0.15))
    keys["planet"] |= draw.some(0.1, chamfer=draw.modules(0.05, 0.15))
    keys["carrier"] = draw.some(0.15, loose_pins=True, thickness=draw.modules(3, 8))
    keys["carrier"] |= draw.pick(
        {}, {"bore": draw.modules(4, 7)}, {"shaft": {"diameter": draw.modules(6, 10), "length": draw.modules(8, 20)}}
    )
    if "bore" in keys["planet"] and draw.chance(0.2):  # for a bearing
        keys["carrier"]["pin_diameter"] = float(f"{0.6 * keys['planet']['bore']:.3g}")
    if "hub" not in keys["sun"] and "shaft" not in keys["sun"]:
        keys["carrier"] |= draw.some(0.2, side="front")
    if family is _simple and draw.chance(0.3):
        circle = (teeth["ring"] / np.cos(np.radians(keys.get("helix_angle", 0))) + 12) * draw.module
        keys["ring"] = {
            "bolts": {"count": draw.pick(4, 6, 8), "circle": draw.length(circle), "diameter": draw.modules(2, 3.5)}
        }
    if draw.chance(0.02):
        keys["load"] = {
            "torque": float(f"{3 * draw.module**3:.3g}"),
            "speed": 1450,
            **draw.some(0.5, hours=5000, mesh_load_factor=1.2),
        }
    return keys

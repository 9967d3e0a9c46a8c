"""Worms, crossed helicals and face gears."""

import numpy as np

from benchmarks.parts.draw import backlash, body, crowning, in_service, merged


def worm_drive(draw):
    """Reducers, rotary tables, wipers and tuning pegs."""
    starts = draw.pick(1, 1, 1, 1, 2, 2, 3, 4, 6)
    many = draw.count(max(20, 5 * starts), draw.pick(50, 50, 90, 180) if starts == 1 else 60)
    keys = {"kind": "worm", "teeth": [starts, many], **draw.size(draw.spread(0.3, 16)), **draw.hand()}
    quotient = max(draw.between(7, 18, 1), 2.1 * starts, many / 9)
    diameter, distance = quotient * draw.module, (quotient + many) / 2 + draw.between(-0.2, 0.6)
    keys |= draw.pick(
        {"worm_diameter": draw.length(diameter)},
        {"worm_diameter": draw.length(diameter), "centre_distance": draw.length(distance * draw.module)},
        {"lead_angle": round(np.degrees(np.arctan(starts / quotient)), 2)},
    )
    keys["form"] = draw.pick("ZA", "ZN", "ZI", "ZK")
    if keys["form"] == "ZK":
        keys |= draw.some(0.5, grinding_diameter=draw.modules(30, 100))
    if many >= 32 and starts < 3:
        keys |= draw.some(0.15, pressure_angle=draw.pick(14.5, 17.5))
    keys |= draw.some(
        0.15, clearance_factor=0.2, addendum_factor=0.9, edge_radius=draw.modules(0.1, 0.2), friction=0.04
    )
    keys |= draw.some(0.2, hob_oversize=draw.length(0.05 * diameter), face_width=draw.length(0.55 * diameter))
    keys |= draw.some(0.2, worm_length=draw.length(draw.module * min(2.5 * np.sqrt(many + 1), 40)))
    worm = body(draw, diameter - 3 * draw.module) | draw.some(0.1, wire_diameter=draw.modules(1.68, 1.8))
    wheel = body(draw, (many - 4) * draw.module, stems=False)
    wheel |= (
        draw.some(0.1, outside_diameter=draw.length((many + 2.8) * draw.module))
        if "centre_distance" not in keys
        else {}
    )
    return in_service(draw, merged(keys, pinion=worm, gear=wheel) | backlash(draw) | crowning(draw, 0.15))


def screw_gears(draw):
    """Drives of distributors, oil pumps, speedometers and conveyors."""
    shaft_angle, few = draw.pick(90, 90, 90, 90, 30, 45, 60, 75), draw.count(8, 26)
    teeth, helix = [few, round(few * draw.spread(1, 3.5))], round(shaft_angle * draw.between(0.5, 0.72), 1)
    keys = {"kind": "crossed", "teeth": teeth, "shaft_angle": shaft_angle, **draw.size(draw.spread(0.5, 6))}
    keys |= {"helix_angle": helix, **draw.hand(), **draw.some(0.4, face_width=draw.modules(8, 12))}
    diameters = teeth / np.cos(np.radians([helix, shaft_angle - helix])) * draw.module
    keys |= draw.pick(
        {},
        {"centre_distance": draw.length(diameters.mean() + draw.between(0, 0.4) * draw.module)},
        {"profile": {"profile_shift": [draw.between(0, 0.3), draw.between(0, 0.2)]}},
        {"profile": draw.some(0.5, pressure_angle=17.5, addendum_factor=0.9, edge_radius=draw.modules(0.1, 0.25))},
    )
    pinion, gear = (body(draw, size - 3.5 * draw.module, stems=False) for size in diameters)
    keys = merged(keys, pinion=pinion | draw.some(0.1, face_width=draw.modules(12, 18)), gear=gear)
    return in_service(draw, keys | backlash(draw) | crowning(draw, 0.1))


def face_drive(draw):
    """Fishing reels, actuators and helicopters' gearboxes."""
    few = draw.count(12, 32)
    many = min(round(few * draw.between(2.5, 7)), 160)
    keys = {"kind": "face", "teeth": [few, many], **draw.size(draw.spread(0.4, 6)), **draw.hand()}
    keys |= draw.some(0.25, shaft_angle=draw.pick(60, 70, 80, 100, 110), helix_angle=draw.count(8, 22))
    keys |= draw.some(0.2, offset=draw.length(draw.between(-0.05, 0.05) * many * draw.module))
    keys |= draw.some(0.2, pressure_angle=25, profile_shift=draw.between(0, 0.25))
    keys |= draw.some(0.25 * (few >= 20), shaper_teeth=few + draw.count(1, 2))
    keys |= draw.some(0.1, addendum_factor=0.9, clearance_factor=0.3, edge_radius=draw.modules(0.1, 0.15))
    if not {"shaft_angle", "helix_angle", "offset", "profile_shift"} & keys.keys():
        radius = many * draw.module / 2
        keys |= draw.some(
            0.25 * (few >= 17), inner_radius=draw.length(1.02 * radius), outer_radius=draw.length(1.09 * radius)
        )
        keys |= draw.some(0.2, face_width=draw.length(0.25 * radius))
        keys["gear"] = draw.some(0.2, mounting_distance=draw.length((few / 2 + 8) * draw.module))
        if (
            few > 19
            and not {"pressure_angle", "addendum_factor", "inner_radius", "outer_radius", "shaper_teeth"} & keys.keys()
        ):
            keys |= draw.some(0.2, profile={"rack": draw.pick("cycloidal", "cosine")})
    pinion, gear = (body(draw, size * draw.module, stems=False) for size in (few - 3.5, 0.6 * many))
    return in_service(draw, merged(keys, pinion=pinion, gear=gear) | backlash(draw) | crowning(draw, 0.2))

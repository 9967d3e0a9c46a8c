"""Gears on parallel axes, round and not."""

import numpy as np

from benchmarks.parts.draw import backlash, body, crowning, in_service, merged


def _cores(draw, keys, share=1.0):
    """With bodies that fit inside the roots. `share` is the least pitch radius, over the mean one."""
    stretch = 1 / np.cos(np.radians(keys.get("helix_angle", 0)))
    pinion, gear = ((share * teeth * stretch - 3.5) * draw.module for teeth in keys["teeth"])
    keys = merged(keys, pinion=body(draw, pinion, stems=not keys.get("internal") and share == 1))
    return keys if keys.get("internal") else merged(keys, gear=body(draw, gear, stems=share == 1 and gear < 4 * pinion))


def _helix(draw, share):
    if not draw.chance(share):
        return {}
    if draw.chance(0.2):
        return {"helix_angle": draw.count(25, 40), "herringbone": True, **draw.hand()}
    return {"helix_angle": draw.between(8, 33, 1), **draw.hand()}


def gearbox(draw):
    """Vehicles, machine tools and mills."""
    few = draw.count(12, 45)
    teeth = [few, min(round(few * draw.spread(1, 6)), 160)]
    keys = {
        "kind": "cylindrical",
        "teeth": teeth,
        **draw.size(draw.spread(1, draw.pick(6, 6, 30))),
        **_helix(draw, 0.6),
    }
    keys |= draw.some(0.7, face_width=draw.modules(6, 20))
    profile = draw.some(0.25, pressure_angle=draw.pick(17.5, 22.5, 25), edge_radius=draw.modules(0.15, 0.25))
    profile |= draw.some(0.15, addendum_factor=draw.pick(0.8, 0.9, 1.05), clearance_factor=draw.pick(0.2, 0.3, 0.35))
    standard = sum(teeth) * draw.module / 2 / np.cos(np.radians(keys.get("helix_angle", 0)))
    match draw.pick("plain", "shifted", "shifted", "centred", "centred", "lopsided"):
        case "shifted":
            profile["profile_shift"] = draw.pick(draw.between(0, 0.3), [draw.between(0, 0.4), draw.between(-0.1, 0.3)])
        case "centred":
            keys["centre_distance"] = draw.length(standard + draw.between(0, 0.6) * draw.module)
        case "lopsided":
            profile = draw.pick({"pressure_angle": [27, 20]}, {"other_flank": {"pressure_angle": 25}})
    keys = _cores(draw, keys | {"profile": profile} | backlash(draw) | crowning(draw, 0.35))
    return in_service(draw, keys, parallel=True)


def planet_and_ring(draw):
    few = draw.count(14, 40)
    teeth = [few, 2 * few + draw.count(12, 50)]
    keys = {"kind": "cylindrical", "teeth": teeth, "internal": True, **draw.size(draw.spread(0.3, 16))}
    keys |= _helix(draw, 0.35) | {"profile": draw.some(0.3, pressure_angle=25, profile_shift=draw.between(0, 0.4))}
    pitch = teeth[1] * draw.module / np.cos(np.radians(keys.get("helix_angle", 0)))
    keys["gear"] = draw.some(
        0.25, rim_diameter=draw.length(pitch + 12 * draw.module), shaper_teeth=few + draw.count(0, 6)
    )
    if "profile_shift" not in keys["profile"]:
        keys["gear"] |= draw.some(0.1, tip_diameter=draw.length(pitch - 1.4 * draw.module))
    return in_service(draw, _cores(draw, keys | backlash(draw) | crowning(draw, 0.2)), parallel=True)


def model_gear(draw):
    """Models, servos, printers and printed machines; some with a rack."""
    few = draw.count(8, 24)
    keys = {"kind": "cylindrical", "teeth": [few, draw.count(max(few, 20), 120)], **_helix(draw, 0.2)}
    keys |= draw.size(draw.pick(0.2, 0.3, 0.4, 0.5, 0.53, 0.6, 0.8, 1, 1.25, 1.5, 2), inch=0.3)
    keys |= draw.some(0.6, face_width=draw.modules(3, 12)) | draw.some(0.15, rack_teeth=draw.count(8, 40))
    keys["profile"] = draw.some(0.3, profile_shift=draw.between(0.1, 0.35)) | draw.some(0.1, pressure_angle=14.5)
    keys = in_service(draw, _cores(draw, keys | backlash(draw, 0.04, 0.15)), parallel=True)
    return keys | {"rack": _rack_body(draw)} if keys.get("rack_teeth", 0) > 20 else keys


def _rack_body(draw):
    holes = {"count": draw.count(1, 4), "diameter": draw.modules(2, 3.3)}
    holes |= draw.some(0.3, spacing=draw.modules(8, 12), first=draw.modules(8, 12), from_back=draw.modules(3, 4))
    return draw.some(0.5, height=draw.modules(8, 12), face_width=draw.modules(8, 12), holes=holes)


def clock(draw):
    """Cycloidal wheels, and pinions of 6 to 16 leaves."""
    teeth = [draw.pick(6, 7, 8, 8, 10, 12, 14, 16), draw.pick(30, 36, 48, 60, 64, 72, 80, 84, 96, 120)]
    keys = {"kind": "cylindrical", "teeth": teeth, **draw.size(draw.spread(0.1, 3)), "face_width": draw.modules(2, 6)}
    radius = draw.some(0.3, rolling_radius=draw.length(teeth[0] * draw.module / draw.pick(4, 5)))
    return _cores(draw, keys | {"profile": {"rack": "cycloidal", **radius}} | backlash(draw, 0.08, 0.25))


def spare_gear(draw):
    """One gear, from a caliper and a micrometer."""
    teeth, angle = draw.count(14, 127), draw.pick(14.5, 20, 20, 20)
    keys = {"kind": "cylindrical", "teeth": teeth, **draw.size(draw.spread(0.5, 6), inch=0.4)}
    module, alpha, worn = draw.module, np.radians(angle), draw.between(0.02, 0.08) * draw.module
    spanned = round(teeth * angle / 180 + 0.5)
    width = module * np.cos(alpha) * (np.pi * (spanned - 0.5) + teeth * (np.tan(alpha) - alpha)) - worn
    pin = {"diameter": draw.length(1.728 * module), **draw.some(0.7, size=draw.length((teeth + 2.25) * module))}
    span = {"teeth": spanned, **draw.some(0.8, width=draw.length(width))}
    gear = draw.pick({}, {"span": span}, {"span": span}, {"over_pins": pin}, {"over_balls": pin})
    diameters = {"outside_diameter": (teeth + 2) * module - worn, "root_diameter": (teeth - 2.4) * module - worn}
    gear |= draw.some(0.5, **{name: draw.length(size) for name, size in diameters.items()})
    gear |= draw.some(0.1, edge_radius=draw.modules(0.1, 0.25)) | body(draw, (teeth - 3.5) * module)
    return keys | {"profile": {"pressure_angle": angle}, "gear": gear} | draw.some(0.7, face_width=draw.modules(4, 10))


def _involute(draw, teeth, angle):
    """From just off its base circle to past the usual tips, as formulas or as points."""
    radius = teeth * draw.module / 2
    base = radius * np.cos(np.radians(angle))
    first, last = (
        np.sqrt((size / base) ** 2 - 1) for size in (max(radius - draw.module, 1.004 * base), radius + draw.module)
    )
    if draw.chance(0.5):
        t, base = f"({first:.5f} + {last - first:.5f}*u)", draw.length(base)
        return {"x": f"{base}*(cos{t} + {t}*sin{t})", "y": f"{base}*(sin{t} - {t}*cos{t})"}
    t = np.linspace(first, last, 40)
    points = base * np.exp(1j * t) * (1 - 1j * t)
    return draw.table("x_mm,y_mm", [points.real, points.imag], 6)


def _line_of_action(draw, angle):
    along, aside = (draw.length(2.2 * draw.module * share) for share in (1, 1 / np.tan(np.radians(angle))))
    return {"x": f"{along}*(u - 0.5)", "y": f"-{aside}*(u - 0.5) + {draw.modules(0, 1)}*(u - 0.5)^3"}


def free_profile(draw):
    """Pumps' and blowers' rotors, and the teeth of papers and patents."""
    few = draw.count(18, 36)
    keys = {"kind": "cylindrical", "teeth": [few, draw.count(few, 60)], **draw.size(draw.spread(0.5, 10))}
    u, height, other = np.linspace(0, 1, 60), draw.between(0.9, 1.2), draw.chance(0.4)
    match draw.pick("rotor", "wave", "wave", "flank", "flank", "line", "angle"):
        case "rotor":
            keys["teeth"] = [draw.count(3, 8)] * 2
            profile = draw.pick({"rack": "roots"}, {"rack": "roots", "harmonics": 1}, {"rack": "semicircles"})
        case "wave":
            profile = draw.pick(
                {"rack": "cosine"},
                {"rack": f"{height}*sin(2*pi*u)"},
                {"fourier": [[0, height], [0, draw.between(0, 0.06)]]},
                {"points": np.column_stack([u, height * np.sin(2 * np.pi * u)]).round(5).tolist()},
                {"rack": {"along": f"pi*u + {draw.between(0, 0.08)}*sin(4*pi*u)", "height": f"{height}*sin(2*pi*u)"}},
            )
        case "flank":
            name, teeth = draw.pick(("pinion_flank", few), ("gear_flank", keys["teeth"][1]))
            profile = {name: _involute(draw, teeth, 24)} | (
                {"other_flank": {name: _involute(draw, teeth, 26)}} if other else {}
            )
        case "line":
            profile = {"line_of_action": _line_of_action(draw, 23)}
            profile |= {"other_flank": {"line_of_action": _line_of_action(draw, 26)}} if other else {}
        case _:
            profile = {"rack_angle": f"{draw.count(66, 70)} - {draw.count(1, 8)}*u^2"}
            profile |= {"other_flank": {"rack_angle": "65 - 2*u^2"}} if other else {}
    helix = _helix(draw, 0.25 * bool({"rack", "fourier", "points"} & profile.keys()))
    return _cores(draw, keys | helix | {"profile": profile} | backlash(draw))


def _lobed(draw, teeth, motion, least=0.55):
    """`least` is the least pitch radius, over the mean one."""
    keys = {"kind": "noncircular", "teeth": teeth, **draw.size(draw.spread(0.4, 8)), "motion": motion}
    swinging = "22 + 2*sin(t)" if teeth[1] % teeth[0] == 0 else 22  # else it would not repeat as the teeth do
    profile = draw.some(0.12, pressure_angle=draw.pick(22, 25, swinging, "21 + 2*w"), clearance_factor=0.3)
    profile |= draw.some(0.08, addendum_factor=0.9, profile_shift=0.1, edge_radius=draw.modules(0.1, 0.2))
    keys |= {"profile": profile, **draw.some(0.5, face_width=draw.modules(4, 10)), **backlash(draw)}
    return _cores(draw, keys, least)


def oval(draw):
    """Flow meters, and the drives of presses, looms and packing machines."""
    lobes = draw.pick((1, 1), (1, 1), (1, 1), (2, 2), (2, 2), (2, 2), (1, 2), (2, 3), (3, 3), (3, 4))
    # Beyond an eccentricity of 1/(n² - 1), an ellipse of n lobes has hollows.
    most = min(0.4, 1 / max(max(lobes) ** 2 - 1, 1))
    each = draw.count(20, 40) if lobes[0] == 1 else draw.count(11, 21)
    motion = {"ellipse": {"eccentricity": draw.between(0.2 * most, most, 3), "lobes": list(lobes)}}
    keys = _lobed(draw, [each * count for count in lobes], motion)
    keys["profile"] |= draw.some(0.15, root="shaper")
    if "root" in keys["profile"]:
        keys["profile"] |= draw.some(0.5, shaper_teeth=draw.count(20, 30))
    return in_service(draw, keys | _helix(draw, 0.12) | crowning(draw, 0.05), parallel=True)


def varying_drive(draw):
    """A law that was written down or tabled: closed, or as sectors."""
    teeth, order = [draw.count(24, 44)] * 2, draw.pick(1, 1, 2)
    swing, t = draw.between(0.03, 0.22, 3) / order**1.5, np.linspace(0, 2 * np.pi, 121)
    motion = draw.pick(
        {"gear_angle": f"t - {swing:.4f}*sin({order}*t)"},
        {"gear_angle": f"t + {swing:.4f}*sin({order}*t)"},
        {"ratio": f"1 + {swing * order:.4f}*cos({order}*t)"},
        {"table": draw.table("pinion_angle,gear_angle", np.degrees([t, t + swing * np.sin(order * t)]), 4)},
    )
    keys = _lobed(draw, teeth, motion, 0.7)
    match draw.pick("plain", "plain", "sector", "sliding", "graded"):
        case "sector" if "table" not in motion:
            keys |= {"teeth": [teeth[0] // 2] * 2, "pinion": {}, "gear": {}}
            motion["sweep"] = draw.count(120, 220)
        case "sliding":
            distance = draw.length(teeth[0] * draw.module)
            motion["centre_distance"] = draw.pick(distance, f"{distance} + {distance / 80:.4g}*cos({order}*t)")
            keys = {name: value for name, value in keys.items() if not name.endswith(("module", "_pitch"))}
        case "graded":
            flanks = draw.table("pressure_angle,addendum_factor", [[20, 22, 24, 22], [1, 0.95, 0.9, 0.95]])
            keys["profile"] = draw.pick({"module": "1 + 0.08*sin(t)"}, {"table": flanks})
    return keys


def novelty(draw):
    """Kinetic art and demonstrations: lobed bevels, rings and racks, and nautilus pairs."""
    teeth, ellipse = draw.count(22, 36), {"eccentricity": draw.between(0.05, 0.22)}
    match draw.pick("bevel", "ring", "rack", "nautilus"):
        case "bevel":
            keys = _lobed(draw, [teeth, teeth], {"ellipse": ellipse}, 0.35) | {"shaft_angle": draw.pick(45, 60, 90, 90)}
            keys |= {"face_width": draw.modules(3, 5), **draw.some(0.3, tooth_form="involute", helix_angle=20)}
            return merged(keys, gear=draw.some(0.2, mounting_distance=draw.length(2 * teeth * draw.module)))
        case "ring":
            lobes = draw.pick(2, 3)
            keys = _lobed(draw, [teeth, lobes * teeth], {"ellipse": ellipse | {"lobes": [1, lobes]}})
            rim = draw.some(0.3, rim_diameter=draw.length(1.4 * lobes * teeth * draw.module))
            return keys | {"internal": True, "gear": rim}
        case "rack":
            return _lobed(draw, [teeth, teeth], {"ellipse": ellipse}) | {"rack_teeth": draw.count(10, 50)}
    spiral = f"{draw.count(12, 60)}*exp({draw.between(0.06, 0.18) * draw.pick(-1, 1)}*t)"
    return {"kind": "noncircular", "teeth": [teeth, teeth], "motion": {"pitch_curve": spiral}}

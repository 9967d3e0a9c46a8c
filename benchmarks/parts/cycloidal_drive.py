"""Cycloidal drives."""

import numpy as np

from benchmarks.parts.draw import PLASTICS, STEELS


def cycloidal_drive(draw):
    """Printed robot joints, laser-cut reducers, and steel ones with loose pins and bearings on their cams."""
    lobes = draw.pick(draw.count(6, 12), draw.count(9, 30), draw.count(9, 30), draw.pick(29, 35, 39, 43, 59, 71, 87))
    pins, is_printed = lobes + 1, lobes < 40 and draw.chance(0.5)
    circle = draw.spread(max(30, 1.6 * pins), 140 if is_printed else 450)
    keys = {"kind": "cycloidal-drive", "ratio": lobes}
    if draw.chance(0.1):
        keys["units"], draw.unit = "inch", 25.4
    keys["pin_circle"] = draw.length(circle)
    if draw.chance(0.15):
        return keys | draw.some(0.5, discs=2)

    # The handbooks' ranges of K, and of the pins' pitch over their diameter.
    eccentricity = (
        circle / 2 / pins * draw.between(*(0.42, 0.6) if pins < 13 else (0.48, 0.74) if pins < 25 else (0.6, 0.8))
    )
    pitches = draw.between(*(2.4, 3.4) if pins < 13 else (2.0, 2.8) if pins < 25 else (1.5, 2.0))
    pin = circle * np.sin(np.pi / pins) / pitches
    backlash = min(draw.between(0.1, 0.4), eccentricity / 3) if is_printed else circle * draw.spread(1e-4, 6e-4)
    width = circle * draw.between(0.05, 0.1)
    keys |= draw.some(0.8, eccentricity=draw.length(eccentricity), pin_diameter=draw.length(pin))
    keys |= draw.some(0.7, discs=2, face_width=draw.length(width)) | draw.some(0.2, spacing=draw.length(width / 10))
    keys |= draw.some(0.3 if is_printed else 0.7, loose_pins=True)
    if draw.chance(0.7):
        keys["backlash"] = draw.length(backlash)
        keys |= draw.some(0.2, radial_clearance=draw.length(backlash * draw.between(0.35, 0.7)))

    root = circle - pin - 2 * eccentricity
    bore = root * draw.between(0.25, 0.4)
    output_pin = ((root - bore) / 2 - 2 * eccentricity) * draw.between(0.3, 0.5)
    output_pins = draw.some(0.5, count=draw.pick(4, 5, 6, 8), diameter=draw.length(output_pin))
    output_pins |= draw.some(0.25, loose=True, play=draw.length(backlash / 2))
    disc = {"bore": draw.length(bore)}
    ring, eccentric, output = {}, {}, {}
    output_pins |= draw.some(0.5, circle=draw.length((root + bore) / 2 * draw.between(0.97, 1.03)))
    cam = bore
    if draw.chance(0.5):
        cam = bore * draw.between(0.6, 0.75)
        eccentric["cam_diameter"] = draw.length(cam)
    core = cam - 2 * eccentricity
    shaft = {"diameter": draw.length(0.8 * core), "length": draw.length(2 * core)}
    with_flat = {"bore": draw.length(0.5 * core), "flat": draw.length(0.05 * core)}
    with_hub = {"bore": draw.length(0.45 * core), "hub": shaft | {"length": draw.length(core)}}
    eccentric |= draw.pick({}, {"shaft": shaft}, with_flat, with_hub | {"set_screw": draw.length(0.2 * core)})
    bolt = circle / 25
    bolts = {"count": draw.pick(4, 6, 8), "diameter": draw.length(bolt)}
    ring |= draw.some(0.5, bolts=bolts | {"circle": draw.length(circle + pin + 4 * bolt)})
    ring |= draw.some(0.1 * ("loose_pins" not in keys), fillet_radius=draw.length(pin / 20))
    output |= draw.pick({}, {"bore": draw.length(bore / 2)}, {"shaft": shaft | {"diameter": draw.length(bore)}})
    output |= draw.some(0.2, thickness=draw.length(1.5 * width))
    if is_printed:
        disc |= draw.some(0.3, bore_allowance=draw.length(0.15), chamfer=draw.length(pin / 25))
        ring |= draw.some(0.3 * ("loose_pins" in keys), pocket_allowance=draw.length(0.1))
        ring |= draw.some(0.2, chamfer=draw.length(pin / 25))
    if draw.chance(0.1):
        disc["material"] = ring["material"] = draw.pick(*PLASTICS if is_printed else STEELS)
        keys["load"] = {"torque": float(f"{circle**3 / lobes * (2e-6 if is_printed else 5e-5):.3g}"), "speed": 1450}
    return keys | {"output_pins": output_pins, "disc": disc, "ring": ring, "eccentric": eccentric, "output": output}

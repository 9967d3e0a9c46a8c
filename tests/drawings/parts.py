"""Parts that between them have all that a drawing shows."""

import gear3d
from tests.whole_parts import PARTS, step

AXLE = gear3d.Bevel(
    name="Rear axle",
    units="inch",
    teeth=(11, 41),
    diametral_pitch=4.659,
    offset=1.5,
    face_width=1.3,
    pinion_spiral_angle=50,
    cutter_radius=3.75,
    formed=True,
    spread_blade=True,
    pressure_angle=21.25,
    backlash=0.010,
    drawing={"number": "AX-1141", "revision": "A", "sheet": "A3", "notes": ["Lap as a pair, and mark both."]},
    pinion={
        "quality": 7,
        "material": "case-hardened steel",
        "heat_treatment": "Carburise 0.040 to 0.055 in deep; 58 to 62 HRC",
        "corner_chamfer": 0.03,
        "shoulder_distance": 4.5,
        "shaft": [
            step(1.625, 1.25, fillet=0.04, fit="m6"),
            step(1.5, 2.0, end_diameter=1.3),
            step(1.25, 0.9, fit="j6"),
            step(1.167, 1.4, spline={"standard": "ANSI B92.1", "teeth": 27, "diametral_pitch": 24}),
            step(0.75, 0.8, thread="3/4-16 UNF", chamfer=0.05),
        ],
    },
    gear={
        "quality": 7,
        "mounting_distance": 2.4,
        "bore": 5.0,
        "bore_fit": "H7",
        "bolts": {"count": 10, "circle": 6.25, "diameter": 0.39, "depth": 0.4, "thread": "7/16-20 UNF"},
    },
)
HERRINGBONES = gear3d.Cylindrical(
    teeth=(12, 20),
    module=2,
    helix_angle=30,
    herringbone=True,
    groove=3,
    face_width=20,
    rack_teeth=6,
    rack={"holes": {"count": 3, "diameter": 4, "spacing": 12}},
    drawing={"projection": "first"},
    pinion={"bore": 8, "bore_shape": "hexagon", "bore_fit": "H9"},
    gear={
        "bore": 8,
        "bore_shape": "double-d",
        "hub": step(18, 8, fit="h8"),
        "bolts": {"count": 3, "circle": 28, "diameter": 3.2},
    },
)
DRAWN = {
    **{name: PARTS[name] for name in ("pinion shaft", "spoked wheel", "idler", "differential", "worm", "ring")},
    "axle": AXLE,
    "herringbones": HERRINGBONES,
    "face": gear3d.Face(
        teeth=(20, 40), module=1, pinion={"bore": 5, "flat": 0.5}, gear={"bore": 8, "hub": step(16, 6)}
    ),
    "elliptical": gear3d.load("elliptical-25"),
}

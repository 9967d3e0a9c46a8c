"""Whole parts as a shop would have them, which between them have every feature of a body."""

import gear3d


def step(diameter, length, **features):
    return {"diameter": diameter, "length": length, **features}


def recess(side, diameter, depth, **more):
    return {"side": side, "diameter": diameter, "depth": depth, **more}


STEPPED = {
    "shaft": [
        step(30, 20, fillet=1.5, chamfer=0.5),
        step(25, 30, fillet=1, keyway=True),
        step(25, 15, end_diameter=21),
        step(16, 12, chamfer=1, thread="M16x1.5"),
    ],
    "front_shaft": [step(30, 6, fillet=1), step(24.95, 10), step(24.9, 5, chamfer=1)],
}
HOLLOW = {
    "bore": 4,
    "chamfer": 0.3,
    "shaft": [
        step(20, 10, fillet=0.5, chamfer=0.4),
        step(10, 5, fillet=1),
        step(16, 12, fillet=1, chamfer=0.5, keyway={"width": 4, "depth": 2, "length": 6}),
        step(12, 20, end_diameter=10, keyway="inch"),
    ],
}
SPOKED = {
    "bore": 20,
    "keyway": True,
    "chamfer": 0.5,
    "hub": step(36, 10),
    "set_screw": 5,
    "recesses": [recess("back", 102, 6, inner_diameter=36), recess("front", 102, 6)],
    "spokes": {"count": 5, "width": 10},
}
COUNTERBORED = {
    "bore": 12,
    "chamfer": 0.4,
    "recesses": [recess("back", 28, 8), recess("back", 66, 2), recess("front", 28, 3)],
    "bolts": {"count": 4, "circle": 48, "diameter": 5, "depth": 8, "thread": "M6"},
}
DIN_30 = {"standard": "DIN 5480", "teeth": 14, "module": 2, "diameter": 30}
SPLINED_SHAFT = {
    "shaft": [step(35, 15, fillet=1), step(29.6, 30, spline=DIN_30, fillet=0.5, chamfer=1), step(20, 12, chamfer=1)],
    "front_shaft": step(26, 20, spline={"standard": "ISO 14", "teeth": 6, "diameter": 23}, chamfer=2),
}
SPLINED_HUB = {"spline": DIN_30, "chamfer": 0.5, "hub": step(42, 10), "set_screw": 4}
HERRINGBONE = {"module": 2, "helix_angle": 25, "herringbone": True, "face_width": 26}
PARTS = {
    "splined shaft": gear3d.Cylindrical(teeth=17, module=3, face_width=20, gear=SPLINED_SHAFT),
    "splined hub": gear3d.Cylindrical(teeth=19, module=3, face_width=12, gear=SPLINED_HUB),
    "pinion shaft": gear3d.Cylindrical(teeth=19, module=2.5, helix_angle=15, face_width=24, gear=STEPPED),
    "hollow shaft": gear3d.Cylindrical(teeth=17, module=1, gear=HOLLOW),
    "spoked wheel": gear3d.Cylindrical(teeth=40, module=3, face_width=20, gear=SPOKED),
    "clock wheel": gear3d.Cylindrical(
        teeth=48, module=1, face_width=2, gear={"bore": 3, "spokes": {"count": 6, "width": 2.5}}
    ),
    "idler": gear3d.Cylindrical(teeth=40, module=2, gear=COUNTERBORED),
    "differential": gear3d.Bevel(
        teeth=(10, 16),
        module=4,
        pinion={"bore": 14, "back_radius": 41, "chamfer": 0.5},
        gear={"bore": 22, "keyway": True, "hub": step(34, 12), "back_radius": 43},
    ),
    "straddled": gear3d.Bevel(
        teeth=(14, 27),
        module=4,
        spiral_angle=35,
        pinion={
            "shaft": [step(30, 25, fillet=1), step(25, 40, keyway=True, chamfer=1)],
            "shoulder_distance": 62,
            "front_shaft": step(15, 8, fillet=0.8, chamfer=0.5),
        },
        gear={
            "bore": 30,
            "mounting_distance": 45,
            "recesses": [recess("back", 60, 3)],
            "bolts": {"count": 8, "circle": 85, "diameter": 6.8, "depth": 7, "thread": "M8"},
        },
    ),
    "worm": gear3d.Worm(
        teeth=(2, 24),
        module=2.5,
        pinion={"shaft": [step(17, 15), step(15, 30, keyway=True, chamfer=1, fillet=0.5)]},
        gear={"bore": 14, "recesses": [recess(side, 44, 4, inner_diameter=26) for side in ("back", "front")]},
    ),
    "ring": gear3d.Cylindrical(
        teeth=40, module=2, internal=True, gear={"bolts": {"count": 6, "circle": 98, "diameter": 5, "depth": 9}}
    ),
    "double helical": gear3d.Cylindrical(
        teeth=(13, 19),
        **HERRINGBONE,
        groove=5,
        profile={"profile_shift": (0.3, 0)},
        pinion={
            "face_width": 30,
            "tooth_thickness": 3.5,
            "shaft": [step(20, 10, fillet=1), step(16, 14, keyway=True)],
            "chamfer": 1,
            "chamfer_angle": 20,
        },
        gear={"bore": 12, "chamfer": 0.6, "chamfer_angle": 30},
    ),
    "grooved ring": gear3d.Cylindrical(
        teeth=30,
        internal=True,
        **HERRINGBONE,
        groove=4,
        gear={"tooth_thickness": 3, "rim_diameter": 84, "chamfer": 0.3, "chamfer_angle": 60},
    ),
}

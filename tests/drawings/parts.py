"""Parts that between them have all that a drawing shows."""

import gear3d
from tests.whole_parts import PARTS, step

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
    "axle": gear3d.load("axle-11x41", {"pinion.material": "case-hardened steel"}),
    "herringbones": HERRINGBONES,
    "face": gear3d.Face(
        teeth=(20, 40), module=1, pinion={"bore": 5, "flat": 0.5}, gear={"bore": 8, "hub": step(16, 6)}
    ),
    "elliptical": gear3d.load("elliptical-25"),
}

"""Parts with no teeth, against closed forms and outside libraries."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import trimesh

from gear3d.blanks.plain_body import Cylinder
from gear3d.checks.plain import prove_turned
from gear3d.designs.plates import PlainBody, Plate
from gear3d.errors import OurFault, Unsound
from gear3d.kinds.plates import cross_part, pinned_plate, turned_part
from gear3d.kinematics.se3 import inverse, transform
from gear3d.solids.measures import measure_mesh

CENTRES = 20 * np.exp(1j * np.radians([0, 118, 242]))
CAMS = [Cylinder(24, 6, 1.2), Cylinder(24, 6, -1.2)]


def plate(loose=False, **keys):
    sizes = {"diameter": 50, "thickness": 4, "pin_diameter": 5, "pin_length": 10, "module": 1, "file_unit": 1}
    return pinned_plate("carrier", Plate(**keys), centres=CENTRES, loose_pins=loose, **sizes)


def cross(arms, **sizes):
    return cross_part("cross", None, arms=arms, arm_diameter=4, reach=15, module=1, **sizes)


def rod(diameter, length):
    return np.pi * diameter**2 / 4 * length


HUB = {"diameter": 16, "length": 8}
BOLTS = {"count": 3, "circle": 26, "diameter": 3}
PARTS = {
    "pins": (lambda: plate(bore=8, hub=HUB), rod(50, 4) + rod(16, 8) - rod(8, 12) + 3 * rod(5, 10)),
    "dowels": (lambda: plate(True, bolts=BOLTS, diameter=60), rod(60, 4) - 3 * rod(5, 4) - 3 * rod(3, 4)),
    "blind": (
        lambda: plate(bolts=BOLTS | {"depth": 2}, recesses=[{"side": "front", "diameter": 12, "depth": 1}]),
        rod(50, 4) + 3 * rod(5, 10) - 3 * rod(3, 2) - rod(12, 1),
    ),
    "cams": (
        lambda: turned_part("eccentric", PlainBody(bore=8), CAMS, module=4),
        rod(24, 11.7) + rod(21.5, 0.3) - rod(8, 12),
    ),
    "pin": (lambda: cross(2), rod(4, 30)),
    "three arms": (lambda: cross(3, boss_width=10, boss_thickness=6), 3**0.5 / 2 * 100 * 6 + 3 * rod(4, 10)),
    "four arms": (lambda: cross(4, boss_width=8, boss_thickness=6), 8 * 8 * 6 + 4 * rod(4, 11)),
    "keyed": (lambda: plate(bore=8, keyway=True, hub=HUB, set_screw=3, chamfer=0.4), None),
    "shaft": (lambda: plate(True, shaft=[HUB | {"fillet": 1}, {"diameter": 12, "length": 25, "keyway": True}]), None),
    "keyed cams": (lambda: turned_part("eccentric", PlainBody(bore=8, flat=1, chamfer=0.3), CAMS, module=4), None),
}


@pytest.mark.parametrize("name", PARTS)
def test_the_solid_and_the_mesh_have_the_volume_of_the_closed_form(name):
    from gear3d.solids.brep_measures import measure_solid

    make, volume = PARTS[name]
    part = pickle.loads(pickle.dumps(make()))
    solid = part.solid()
    part.check("solid", measure_solid(solid))
    assert solid.isValid()
    assert {face.geomType() for face in solid.Faces()} <= {"PLANE", "CYLINDER", "CONE", "TORUS"}
    assert solid.Volume() == pytest.approx(volume or part.proved.volume, rel=1e-9 if volume else 1e-4)
    assert solid.BoundingBox().zmin == pytest.approx(0, abs=1e-6)
    mesh = trimesh.Trimesh(*part.mesh()[:2])
    assert mesh.is_volume
    assert mesh.volume == pytest.approx(solid.Volume(), rel=1e-2)

    points = mesh.vertices - [0, 0, part.lift]
    outside = [volume.distance(transform(inverse(volume.pose), points)) for volume in part.envelope]
    assert np.min(outside, axis=0).max() < 0.01


def test_the_pins_stand_at_their_centres_on_the_front():
    part = plate(hub=HUB)
    tops = [face.Center() for face in part.solid().Faces() if face.Center().z > 21.9]
    assert part.lift == 12
    assert np.sort_complex([complex(top.x, top.y) for top in tops]) == pytest.approx(np.sort_complex(CENTRES))


@pytest.mark.parametrize(
    ("loose", "keys", "cause"),
    [
        (False, {"bore": 34, "keyway": True}, "bore: .* breaks into the pins"),
        (False, {"diameter": 44}, "does not hold the pins"),
        (False, {"bolts": {"count": 2, "circle": 40, "diameter": 7}, "diameter": 52, "thickness": 5}, None),
        (False, {"bolts": {"count": 10, "circle": 40, "diameter": 3}}, "break into the pins"),
        (True, {"hub": {"diameter": 38, "length": 5}}, "hub: the holes"),
        (False, {"hub": {"diameter": 55, "length": 5}}, "hub.diameter"),
        (False, {"recesses": [{"side": "front", "diameter": 38, "depth": 1}]}, "wall breaks into the pins"),
        (False, {"recesses": [{"side": "back", "diameter": 20, "depth": 5}]}, "recess would break"),
    ],
)
def test_what_breaks_into_the_pins_is_refused_with_a_hint_that_builds(loose, keys, cause):
    if cause is None:  # a near miss
        assert plate(loose, **keys).figures["outside_diameter"] == 52
        return
    with pytest.raises(Unsound, match=f"carrier: .*{cause}") as refusal:
        plate(loose, **keys)
    keys = pickle.loads(pickle.dumps(keys))
    for dotted, value in refusal.value.hints.items():
        *tables, last = dotted.split(".")
        table = keys
        for name in tables:
            table = table[int(name) if name.isdecimal() else name]
        table[last] = value
    plate(loose, **keys)


def test_a_slip_does_not_pass_the_proof():
    part = plate(bore=8)
    for slip in ({"angles": [0, 120, 240]}, {"length": 10.1}, {"diameter": 5.1}, {"loose": True}):
        with pytest.raises(OurFault, match="pin"):
            prove_turned("carrier", part.body, part.keys, part.figures | {"pins": part.figures["pins"] | slip}, 1, 1)
    with pytest.raises(OurFault, match="bore"):
        prove_turned("carrier", part.body, part.keys | {"bore": 8.1}, part.figures, 1, 1)
    four = cross(4)
    shorter = replace(four, arms=(*four.arms[:3], four.arms[3]._replace(reach=14.9)))
    for proved, made in ((part, plate(bore=8.1)), (four, shorter)):
        with pytest.raises(OurFault):
            proved.check("mesh", measure_mesh(*made.mesh(0.01)[:2], 0.01))

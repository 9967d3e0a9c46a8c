from functools import cache

import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d
from gear3d.blanks.keyways import standard_keyway
from tests import oracle
from tests.oracle import volume

KEYWAY = 6 * (12.8 - np.sqrt(91)) - (100 * np.arcsin(0.3) - 3 * np.sqrt(91))  # beyond a bore of 20
FLAT = 100 * np.arccos(0.8) - 8 * 6
DOUBLE_D = 2 * (12.5**2 * np.arcsin(0.8) + 10 * 7.5)
FITTINGS = {
    "keyway": ({"keyway": True}, lambda length: -KEYWAY * length),
    "given keyway": ({"keyway": {"width": 6, "depth": 2.8}}, lambda length: -KEYWAY * length),
    "flat": ({"flat": 2}, lambda length: FLAT * length),
    "hexagon": ({"bore_shape": "hexagon"}, lambda length: (100 * np.pi - 200 * np.sqrt(3)) * length),
    "square": ({"bore_shape": "square"}, lambda length: (100 * np.pi - 400) * length),
    "double-d": ({"bore_shape": "double-d", "flat": 2.5}, lambda length: (100 * np.pi - DOUBLE_D) * length),
    "allowance": ({"bore_allowance": 0.2}, lambda length: -np.pi * (10.1**2 - 100) * length),
    "hub": ({"hub": {"diameter": 36, "length": 9}}, lambda length: np.pi * (18**2 - 100) * 9),
    "shaft": ({"shaft": {"diameter": 30, "length": 50}}, lambda length: np.pi * (15**2 - 100) * 50),
    "bolts": ({"bolts": {"count": 5, "circle": 40, "diameter": 4}}, lambda length: -5 * np.pi * 4 * length),
}
# A body is the same behind any count of teeth, and a solid with few is soon made.
DESIGNS = {
    "straight-20x40": {"teeth": [18, 20], "module": 5, "pinion": {}},
    "helical-17x40": {"teeth": 18, "module": 4},
}


def gear_of(design, **keys):
    return gear3d.load(design, DESIGNS[design] | {"gear": {"bore": 20} | keys}).build().gear


@cache
def unfitted(design):
    """The length of the bore, and the volume."""
    gear = gear_of(design)
    return np.ptp(gear.mesh.vertices[np.hypot(*gear.mesh.vertices[:, :2].T) < 10.1, 2]), volume(gear.solid)


@pytest.mark.slow
@pytest.mark.parametrize("name", FITTINGS)
@pytest.mark.parametrize("design", DESIGNS)
def test_each_fitting_adds_or_takes_its_own_volume(design, name):
    (keys, change), (length, plain) = FITTINGS[name], unfitted(design)
    gear = gear_of(design, **keys)
    fitted = volume(gear.solid)
    assert gear.solid.isValid()
    assert gear.mesh.is_volume
    assert gear.mesh.bounds[0, 2] == approx(0, abs=1e-12)
    assert fitted - plain == approx(change(length), abs=0.05)
    assert gear.mesh.volume == approx(fitted, rel=1e-3)


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("keys", [{}, {"keyway": True}, {"flat": 2, "hub": {"diameter": 36, "length": 9}}], ids=str)
@pytest.mark.parametrize("design", DESIGNS)
def test_a_chamfer_draws_the_bed_side_in(exported, design, keys):
    folders = [
        exported(design, DESIGNS[design] | {"gear": {"bore": 20, "chamfer": chamfer} | keys}, "step,stl,3mf")
        for chamfer in (0, 0.4)
    ]
    radii = []
    for folder in folders:
        mesh, solid = trimesh.load(folder / "gear.stl"), oracle.solid_in(folder / "gear.step")
        assert solid.isValid()
        assert oracle.chord_error(solid, mesh, 40) < 0.01
        assert trimesh.load_mesh(folder / "gear.3mf").volume == approx(mesh.volume)
        radii.append(np.hypot(*mesh.vertices[mesh.vertices[:, 2] < 1e-6, :2].T))
    assert radii[0].max() - radii[1].max() == approx(0.4, abs=1e-4)
    assert radii[1].min() - radii[0].min() == approx(0.4, abs=1e-4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"gear.keyway": False, "gear.bolts": {"count": 4, "circle": 80, "diameter": 8}},
            "must pass from one flat face",
        ),
        ({"gear.bolts": {"count": 30, "circle": 50, "diameter": 8}}, "space between holes"),
        ({"gear.flat": 1}, "a keyway or a flat, not both"),
        ({"pinion.bore": 33, "pinion.keyway": False, "pinion.hub.diameter": 30}, "breaks into the hub"),
        ({"pinion.bore": 3}, "no standard key fits"),
        ({"pinion.bore": 6, "pinion.keyway": "inch"}, "no standard inch key fits"),
        ({"gear.bore_shape": "hex"}, "keyway needs a round bore"),
        ({"gear": {"bore": 9, "bore_shape": "hex"}}, "gear.bore_shape must be round, hexagon"),
        ({"gear": {"bore": 9, "set_screw": 4}}, "goes through a hub"),
        ({"pinion.hub.diameter": 110, "gear.hub": {"diameter": 150, "length": 20}}, "runs .* into the .*'s body"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(gear3d.Refusal, match=message):
        gear3d.load("straight-20x40", keys).build()


HUB = {"diameter": 24, "length": 12}


def drilled_volume(screw, outside, inner_x):
    """Of metal between the hub's outside and the bore's wall, whose x is a function of y."""
    y = screw / 2 * np.sin(angle := (np.arange(20000) + 0.5) / 20000 * np.pi - np.pi / 2)
    return np.mean((np.sqrt(outside**2 - y**2) - inner_x(y)) * np.cos(angle) ** 2) * np.pi * screw**2 / 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "screw", "inner_x"),
    [
        ({"bore": 8}, 4, lambda y: np.sqrt(16 - y**2)),
        ({"bore": 3}, 3, lambda y: np.sqrt(np.maximum(2.25 - y**2, 0.75**2))),
        ({"bore": 8, "bore_shape": "hexagon"}, 6, lambda y: np.minimum(4, 8 - np.sqrt(3) * np.abs(y))),
        ({"bore": 12, "keyway": True}, 4, lambda y: 7.8),
        ({"bore": 12, "keyway": True}, 5, lambda y: np.where(np.abs(y) < 2, 7.8, np.sqrt(36 - y**2))),
    ],
    ids=["round", "as wide as the bore", "hexagon", "as wide as the keyway", "wider than the keyway"],
)
@pytest.mark.parametrize("kind", [gear3d.Cylindrical, gear3d.Bevel])
def test_a_set_screw_takes_its_volume_from_the_step_and_the_stl(exported, kind, keys, screw, inner_x):
    sizes = {"teeth": 18, "module": 3} if kind is gear3d.Cylindrical else {"teeth": (12, 12), "module": 4}
    plain, drilled = (
        exported(kind(**sizes, face_width=8, gear=keys | {"hub": HUB, "set_screw": size}), None, form, 0.002)
        for size, form in ((0, "stl"), (screw, "step,stl"))
    )
    wanted, mesh = drilled_volume(screw, 12, inner_x), trimesh.load(drilled / "gear.stl")
    assert mesh.is_volume
    assert trimesh.load(plain / "gear.stl").volume - mesh.volume == approx(wanted, rel=0.005)
    solid, middle = oracle.solid_in(drilled / "gear.step"), 14 if kind is gear3d.Cylindrical else 6
    assert solid.isValid()
    assert oracle.distance(solid, (10, 0, middle)) == approx(screw / 2, abs=1e-6)
    assert oracle.distance(solid, (-10, 0, middle)) == 0


@pytest.mark.parametrize(
    ("bore", "width", "over"), [(0.5, 0.125, 0.560), (0.875, 0.1875, 0.964), (1, 0.25, 1.114), (2, 0.5, 2.223)]
)
def test_an_inch_keyway_has_the_depth_of_the_table(exported, bore, width, over):
    """The control values T of ANSI B17.1, as Machinery's Handbook (31st edition) prints them."""
    design = gear3d.Cylindrical(units="inch", teeth=24, diametral_pitch=6, gear={"bore": bore, "keyway": "inch"})
    hole = oracle.outline_in(exported(design, format="dxf") / "gear.dxf")[1]
    x, y = np.array(hole.exterior.coords).T / 25.4
    assert np.ptp(x) == approx(over, abs=6e-4)
    assert np.ptp(y[x > x.max() - 1e-6]) == approx(width)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"bore": 32, "bore_shape": "hexagon"}, "32 mm across the flats breaks into the root"),
        ({"bore": 18, "bore_shape": "square", "hub": HUB}, "breaks into the hub"),
        ({"bore": 10, "hub": HUB, "set_screw": 12}, "set_screw: .* the hub's length"),
        ({"bore": 3, "hub": HUB, "set_screw": 8}, "set_screw: .* the width of hub and bore"),
        (
            {"bore": 8, "hub": HUB, "set_screw": 5, "bolts": {"count": 12, "circle": 17, "diameter": 2}},
            "two bolt holes",
        ),
        ({"bore": 14, "bore_shape": "square", "bolts": {"count": 4, "circle": 21, "diameter": 3}}, "one flat face"),
    ],
)
def test_a_fitting_that_breaks_into_another_is_refused_with_a_remedy(keys, message):
    given = {"teeth": 20, "gear": keys}
    with pytest.raises(gear3d.Refusal, match=message) as refused:
        gear3d.load("helical-17x40", given | {"helix_angle": 0}).build()
    assert len(refused.value.remedy) == 1
    assert gear3d.load("helical-17x40", given | {"helix_angle": 0} | refused.value.remedy).build().gear.mesh.is_volume


def test_a_hub_that_is_wider_than_the_root_stands_off_by_a_groove(exported):
    keys = {"bore": 3, "hub": {"diameter": 12, "length": 8}, "set_screw": 2}
    folder = exported(gear3d.Cylindrical(teeth=10, module=1, face_width=5, gear=keys))
    gear = oracle.manifold_in(folder / "gear.stl")
    assert [np.ptp(gear.slice(z).bounds()[1::2]) for z in (5.5, 12.5)] == approx([7.4, 12], abs=0.02)
    assert oracle.volume(oracle.solid_in(folder / "gear.step")) == approx(gear.volume(), rel=0.005)


# DIN 6885-1: bores over and up to, the key's width b, and the depth t2 in the hub. Up to 380 mm as in Siemens'
# catalogue MD of 2009, "Parallel Keys, Taper Keys, and Centre Holes". The last two rows are second-hand, from published
# copies of DIN 6885-1 and of JIS B 1301 that agree.
LARGE_KEYS = [
    (230, 260, 56, 12.4),
    (260, 290, 63, 12.4),
    (290, 330, 70, 14.4),
    (330, 380, 80, 15.4),
    (380, 440, 90, 17.4),
    (440, 500, 100, 19.5),
]


@pytest.mark.parametrize(("over", "up_to", "width", "depth"), LARGE_KEYS)
def test_standard_keys_of_large_bores(over, up_to, width, depth):
    assert standard_keyway(over + 0.1) == standard_keyway(up_to) == (width, depth)


def test_the_largest_standard_keyway_is_cut_and_a_larger_bore_has_none():
    gear = gear3d.Cylindrical(teeth=30, module=25, gear={"bore": 500, "keyway": True}).build().gear
    x, y = gear.mesh.vertices[:, :2].T
    floor = (np.hypot(x, y) < 300) & (x > 251)
    assert x[floor] == approx(250 + 19.5)
    assert np.abs(y[floor]) == approx(100 / 2)
    with pytest.raises(gear3d.Refusal, match="from 6 to 500 mm"):
        standard_keyway(500.1)

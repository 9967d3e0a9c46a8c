"""One gear with no mate, and members at diameters of their own."""

import csv
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import gear3d
from tests import oracle

CASES = Path(__file__).parents[1] / "cases"


def diameters(path):
    radii = np.hypot(*np.array(oracle.outline_in(path)[0].exterior.coords).T)
    return 2 * radii.max(), 2 * radii.min()


def test_one_gear_is_proved_against_its_rack_and_written(tmp_path):
    single = gear3d.Cylindrical(teeth=45, module=1, gear={"bore": 8}).build()
    written = single.export(tmp_path, "step,stl,dxf,png,glb,grid")
    assert {path.stem for path in written} == {"gear", "gear-grid", "pair", "report"}
    assert oracle.solid_in(tmp_path / "gear.step").isValid()
    assert diameters(tmp_path / "gear.dxf") == approx((47, 42.5), abs=1e-4)
    assert 0 < oracle.report_in(tmp_path)["checks"]["gear_cut_error"]["value"] < 1e-3
    assert gear3d.load(tmp_path / "report.json").build().report["design"] == single.report["design"]
    assert "contact" not in single.check()
    with pytest.raises(gear3d.Refusal, match="a load needs a pair"):
        single.check(torque=5)


@pytest.mark.parametrize(
    ("single", "pair"),
    [
        ({}, {}),
        ({"helix_angle": 15, "hand": "left"}, {"helix_angle": 15, "hand": "right"}),
        ({"profile": {"profile_shift": 0.3}}, {"profile": {"profile_shift": -0.3}}),
        ({"internal": True, "profile": {"addendum_factor": 0.6, "edge_radius": 0.1}},) * 2,
        ({"profile": {"rack": "cosine"}}, {"profile": {"rack": "cosine"}}),
    ],
    ids=str,
)
def test_it_is_the_gear_of_a_pair_but_has_its_own_hand_and_shift(single, pair):
    alone = gear3d.Cylindrical(teeth=80, module=1, **single).build().gear
    mated = gear3d.Cylindrical(teeth=(40, 80), module=1, **pair).build().gear
    assert alone.mesh.vertices == approx(mated.mesh.vertices, abs=1e-6)


def test_it_takes_the_crowning_and_meshes_with_a_rack(exported):
    keys = {"teeth": 20, "module": 2, "helix_angle": 15, "rack_teeth": 7, "backlash": 0.1}
    plain, crowned = (
        exported(gear3d.Cylindrical(**keys, crowning={"lengthwise": c}), None, "stl", 0.001) for c in (0, 0.05)
    )
    gear, rack = (oracle.manifold_in(plain / f"{name}.stl") for name in ("gear", "rack"))
    assert oracle.manifold_in(crowned / "gear.stl").volume() < gear.volume() - 10
    radius = 20 / np.cos(np.radians(15))
    gear = gear.rotate((0, 0, -90)).translate((0, radius, 0))
    assert (gear ^ rack).volume() < 1e-9 < min((gear ^ rack.translate((x, 0, 0))).volume() for x in (-0.06, 0.06))


def test_its_outside_diameter_alone_gives_a_module_and_the_standard_sizes_near_it(exported):
    folder = exported(gear3d.Cylindrical(teeth=45, gear={"outside_diameter": 49.6}), format="dxf")
    report = oracle.report_in(folder)
    assert diameters(folder / "gear.dxf")[0] == approx(49.6, abs=1e-4)
    assert report["design"]["module"] == approx(49.6 / 47)
    assert report["standard_sizes"][0] == {"diametral_pitch": 24, "tip_diameter": approx(47 / 24 * 25.4)}
    assert {size.get("module") for size in report["standard_sizes"]} == {1, 1.125, None}
    assert "diametral_pitch = 24 gives 49.74 mm; module = 1 gives 47.00 mm" in report["warnings"][0]


def test_the_commands_take_one_gear(command, tmp_path):
    (tmp_path / "one.toml").write_text('kind = "cylindrical"\nteeth = 20\nmodule = 2')
    assert "span width, mm" in command("check", "one.toml").stdout
    assert command("sweep", "one.toml", "--vary", "teeth=20,21", "--contact", "--workers", 1, "-o", ".").returncode == 0
    with (tmp_path / "results.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["members.gear.outside_diameter"]) for row in csv.DictReader(file)] == approx([44, 46])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"pinion": {"bore": 5}}, "a single gear is the member `gear`"),
        ({"centre_distance": 40}, "need a pair"),
        ({"teeth": 1}, "teeth: 1 is not allowed"),
        ({"internal": True, "gear": {"outside_diameter": 60}}, "a ring has rim_diameter outside"),
        ({"gear": {"outside_diameter": 1.73}}, r"far from the 44\.000 mm of these teeth"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(gear3d.Refusal, match=message):
        gear3d.Cylindrical(**{"teeth": 20, "module": 2} | keys).build()


@pytest.mark.parametrize(
    ("case", "pinion", "gear"), [("outside-diameter", 6.5, (18, None)), ("clock-wheel", None, (82.2, 76.8))]
)
def test_real_parts_have_their_diameters_and_run(exported, case, pinion, gear):
    folder = exported(str(CASES / f"{case}.toml"), None, "dxf,stl")
    found = (diameters(folder / "pinion.dxf")[0], *diameters(folder / "gear.dxf"))
    for diameter, wanted in zip(found, (pinion, *gear), strict=True):
        assert diameter == approx(wanted, abs=1e-4) if wanted else diameter > 0
    assert found[0] - 6.4 < 2.2  # the clock pinion's leaves are shorter than the wheel's teeth
    meshes = oracle.Meshes(folder)
    assert max(meshes.overlap(step) for step in range(0, 24, 3)) < 1e-9
    assert any("pinion's root_diameter was made" in warning for warning in meshes.report["warnings"])


def test_diameters_move_only_the_tips_and_the_root():
    keys = {"teeth": (20, 31), "module": 2, "helix_angle": 10}
    plain = gear3d.Cylindrical(**keys).build()
    moved = gear3d.Cylindrical(**keys, gear={"outside_diameter": 66.2, "root_diameter": 57.5}).build()
    figures = moved.report["members"]["gear"]
    assert (figures["outside_diameter"], figures["root_diameter"]) == approx((66.2, 57.5))
    assert figures["span"] == approx(plain.report["members"]["gear"]["span"])
    assert moved.pinion.mesh.vertices == approx(plain.pinion.mesh.vertices)


def test_a_root_that_is_given_lowers_the_tips_that_would_strike_it(exported):
    meshes = oracle.Meshes(
        exported(gear3d.Cylindrical(teeth=(20, 30), module=2, gear={"root_diameter": 56.5}), None, "stl")
    )
    assert meshes.report["warnings"] == ["The pinion's outside_diameter was made 43.000 mm, to clear the gear's root."]
    meshes.assert_runs(0.04 / 30, more=1.6, stride=4)

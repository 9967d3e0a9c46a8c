"""A set as it is printed, drawn and swept."""

import csv
import json
import re
import tomllib

import numpy as np
import pytest
import trimesh
from PIL import Image
from pytest import approx

import gear3d
from gear3d.app.summary import show
from gear3d.app.template import template
from gear3d.sweeps.figures import figures_of
from gear3d.views.scene import part_colours
from gear3d.views.shots import moved_apart, shots_of
from gear3d.writing.view_files import scene_of
from tests.views.test_page import browser, differ, drawn, opened  # noqa: F401

SIMPLE = {"kind": "planetary", "teeth": {"sun": 18, "planet": 27, "ring": 72}, "module": 1, "face_width": 6}


@pytest.fixture(scope="module")
def planetary():
    return gear3d.Planetary(**SIMPLE, load={"torque": 2, "speed": 1000}).build()


@pytest.fixture(scope="module")
def split_ring():
    return gear3d.load("split-ring-12x24x60x58").build()


@pytest.fixture
def printed(capsys, monkeypatch):
    """Print a report on 80 columns, and return the lines of its tables, each split into its cells."""
    monkeypatch.setenv("COLUMNS", "80")

    def lines(report):
        show(json.loads(json.dumps(report)))
        text = capsys.readouterr().out
        tables = [line for line in text.splitlines() if line.startswith(" ")]
        assert max(map(len, tables)) <= 80
        assert "…" not in text
        return [re.split(r"\s{2,}", line.strip()) for line in tables], text

    return lines


def test_the_sheet_gives_each_mesh_once_in_the_sets_words(planetary, printed):
    rows, text = printed(planetary.check())
    assert ["ratio", "5:1"] in rows
    assert ["fixed", "ring"] in rows
    assert ["meshes", "planet-sun", "planet-ring"] in rows
    assert ["output speed, rpm", "200.000"] in rows
    assert ["carrier", "200.000", "-10.000"] in rows
    assert [row[1:] for row in rows if "ISO 6336" in row[0]] == [["planet", "sun"], ["planet", "ring"]]
    assert ["torque, N m", "1.100", "0.733"] in rows  # 1.1 times a third of the sun's
    assert "pinion" not in text
    assert "with and without its load, and its strength was rated by ISO 6336" in text


def test_a_long_inch_train_fits_80_columns_and_loses_no_member(printed):
    stages = [{"teeth": [18, teeth], "diametral_pitch": 20, "face_width": 0.25} for teeth in (20, 22, 24)]
    rows, text = printed(gear3d.GearTrain(units="inch", stage=stages).build().report)
    assert [cell for row in rows if row[0] == "teeth" for cell in row[1:]] == ["18", "20", "18", "22", "18", "24"]
    assert [row[-1] for row in rows if row[0] == "pitch diameter, in (mm)"] == ["0.9000 (22.860)", "1.2000 (30.480)"]
    assert "Its contact was not analysed" in text


def test_apart_each_part_has_a_height_of_its_own(split_ring):
    train = split_ring._built.train
    scene = scene_of(train, 0.05)
    apart = moved_apart(scene, shots_of(scene, train).apart)
    spans = sorted(
        (points[:, 2].min(), points[:, 2].max(), name)
        for name, points in zip(train.instances, apart.points, strict=True)
    )
    assert [name for *_, name in spans] == ["carrier", "ring", "sun", "planet1", "planet2", "second_ring"]
    del spans[3]  # the planets stay side by side
    assert (np.diff(np.ravel([span[:2] for span in spans])) > 0).all()
    for together, moved in zip(scene.points, apart.points, strict=True):
        assert np.allclose(together[:, :2], moved[:, :2])


def test_each_close_view_is_of_its_own_mesh(split_ring):
    train = split_ring._built.train
    close_ups = shots_of(scene_of(train, 0.05), train).close_ups
    radii = {close.name: np.hypot(*close.focus[:2]) for close in close_ups}
    assert radii == approx({"planet-sun": 6, "planet-ring": 30, "planet-second_ring": 30}, abs=1.2)
    assert [close.focus[2] > 8 for close in close_ups] == [False, False, True]
    assert [close.heading[1] > 0 for close in close_ups] == [False, False, True]  # the planet's other half is behind


def test_the_picture_and_the_glb_hold_every_part(split_ring, tmp_path):
    split_ring.export(tmp_path, "png,glb", 0.05)
    assert len(trimesh.load(tmp_path / "assembly.glb").dump()) == 6
    pixels = np.array(Image.open(tmp_path / "assembly.png"), float)[::3, :840:3].reshape(-1, 3) + 1
    for colour in part_colours(split_ring._built.train).values():
        cosines = pixels @ colour / np.linalg.norm(pixels, axis=1) / np.linalg.norm(colour)
        assert np.mean(cosines > 0.9995) > 0.003


@pytest.mark.slow
def test_the_page_turns_a_set_and_takes_it_apart(browser, planetary, tmp_path):  # noqa: F811
    page, faults = opened(browser, planetary.view(tmp_path))
    page.wait_for_function("document.querySelector('#angle').value > 1")
    model = json.loads(page.text_content("#model"))
    assert (len(model["parts"]), len(model["members"])) == (4, 6)

    def at(degrees):
        page.locator("#angle").fill(str(degrees))
        return drawn(page)

    start = at(0)
    assert differ(start, at(300)) > 0.05
    assert page.text_content("#degrees") == "in 300.0°, out 60.0°"
    # At 600° each planet has taken the next one's place, and only some pixels on the edges differ.
    assert differ(start, at(600)) < 0.01 < differ(start, at(595))
    page.locator("#apart").fill("1")
    assert differ(start, apart := drawn(page)) > 0.1
    page.get_by_label("ring", exact=True).uncheck()
    assert differ(apart, drawn(page)) > 0.01
    assert page.locator(".mesh > summary").all_inner_texts() == ["The planet-sun mesh", "The planet-ring mesh"]
    assert "The greatest pressure on the planet's flank" in page.text_content(".mesh")
    assert faults == []
    page.close()


def test_a_sweep_names_each_mesh_once_however_many_planets(tmp_path):
    design = gear3d.Planetary(**SIMPLE | {"teeth": [18, 18, 54]}, load={"torque": 1, "speed": 100})
    results = gear3d.sweep(design, tmp_path, vary={"planets": [3, 4], "teeth.ring": [54]}, workers=1)
    with results.open(encoding="utf-8-sig") as file:
        three, four = csv.DictReader(file)
    assert float(three["ratio"]) == float(four["ratio"]) == 4
    assert [name for name in three if name.endswith("normal_backlash")] == [
        "meshes.planet-sun.normal_backlash",
        "meshes.planet-ring.normal_backlash",
    ]
    assert float(four["duty.planet.speed_on_carrier"]) == approx(-75)
    assert 0.9 < float(three["efficiency.forward"]) < 1
    assert not [name for name in three if re.search(r"planet\d|design|pairs|instances", name)]


def test_a_sweeps_columns_are_in_the_sets_words(planetary):
    report = planetary.check()
    figures = figures_of(report)
    on_ring = next(mesh for mesh in report["meshes"] if mesh["between"][1] == "ring")
    assert figures["meshes.planet-ring.rating.ring.root_safety"] == on_ring["rating"]["gear"]["root_safety"]
    assert figures["meshes.planet-ring.loaded.mapped_on"] == "planet"


def test_teeth_in_a_list_are_set_by_name(tmp_path):
    (tmp_path / "set.toml").write_text('kind = "planetary"\nteeth = [18, 27, 72]\nmodule = 1')
    assert gear3d.load(tmp_path / "set.toml", {"teeth.planet": 26}).teeth.planet == 26
    with pytest.raises(gear3d.Refusal, match="Use sun or planet or ring"):
        gear3d.load(tmp_path / "set.toml", {"teeth.pinion": 26})


def test_the_files_of_an_earlier_set_are_named_as_stale(tmp_path):
    stage = {"teeth": [18, 20], "module": 1}
    gear3d.GearTrain(stage=[stage | {"pinion": {"name": "motor"}}, stage]).build().export(tmp_path, "stl", 0.05)
    earlier = sorted(path.name for path in tmp_path.glob("*.stl"))
    gear3d.Cylindrical(teeth=20, module=1).build().export(tmp_path, "stl", 0.05)
    (warning,) = json.loads((tmp_path / "report.json").read_text())["warnings"]
    assert "motor.stl" in earlier
    assert warning.endswith(f"{', '.join(earlier)}.")


def test_compare_takes_a_sets_member(command, planetary, tmp_path):
    planetary.export(tmp_path, "grid")
    (tmp_path / "set.toml").write_text('kind = "planetary"\nteeth = [18, 27, 72]\nmodule = 1\nface_width = 6')
    assert command("compare", "set.toml", "sun-grid.csv", "--member", "sun", "-o", "out").returncode == 0
    flanks = json.loads((tmp_path / "out/deviations.json").read_text())["flanks"]
    assert max(flank["rms"] for flank in flanks.values()) < 1e-4
    assert "choose sun or planet or ring" in command("compare", "set.toml", "sun-grid.csv").stderr


def test_new_planetary_is_a_simple_set():
    assert set(tomllib.loads(template("planetary"))["teeth"]) == {"sun", "planet", "ring"}
    assert template("epicyclic") == template("planetary")
    assert "# [[stage]]" in template("gearbox")


def test_loose_pins_are_in_the_close_view_and_not_in_the_duty(printed):
    keys = {"loose_pins": True, "output_pins": {"loose": True}, "load": {"torque": 1, "speed": 90}}
    drive = gear3d.CycloidalDrive(ratio=9, pin_circle=50, **keys).build()
    train = drive._built.train
    (close,) = shots_of(scene_of(train, 0.1), train).close_ups
    parts = [part.name for part in train.instances.values()]
    assert [parts[member] for member in close.members] == ["disc", "ring"] + ["pin"] * 10
    rows, _ = printed(drive.report)
    assert ["output", "-10.000", "9.000"] in rows
    assert not [row for row in rows if re.search(r"pin\d", row[0])]

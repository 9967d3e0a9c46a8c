"""The drawings, blanks, outlines and grids of a set's parts, read back and held against its solids."""

import re

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from pytest import approx

import gear3d
from tests import oracle
from tests.drawings.reading import faults_of_layout, words_in
from tests.drawings.test_dimensions import Sheet, check_dimensions, check_that_nothing_is_left_out, check_the_files

pytestmark = pytest.mark.usefixtures("without_advice")

STEPPED = gear3d.Planetary(
    teeth={"sun": 15, "planet": 19, "second_planet": 13, "ring": 47},
    module=1,
    helix_angle=15,
    drawing={"number": "P7"},
    carrier={"bore": 6, "bore_fit": "H7", "keyway": True, "hub": {"diameter": 14, "length": 8}, "set_screw": 3},
)
FORMATS = "stl,step,blank,dxf,pdf,drawing,grid,settings"
UNEVEN = gear3d.Planetary(teeth=(19, 17, 54), module=1, carrier={"loose_pins": True, "bore": 6})


@pytest.mark.slow
@pytest.mark.parametrize(("name", "ending"), [("carrier", ""), ("planet", ""), ("planet", "-blank")])
def test_each_dimension_is_on_the_solid_and_none_is_left_out(exported, name, ending):
    sheet = Sheet(exported(STEPPED, format=FORMATS), name, ending)
    check_dimensions(sheet)
    check_the_files(sheet)
    if (name, ending) != ("planet", ""):  # its second root and its timing mark are given in words
        check_that_nothing_is_left_out(sheet)


@pytest.mark.slow
def test_a_stepped_planet_is_drawn_with_both_gears_and_their_timing(exported):
    folder = exported(STEPPED, format=FORMATS)
    words = words_in(folder / "planet.pdf")
    for phrase in ("z = 19 and 13", "Mate sun, 15 teeth", "Mate ring, 47 teeth", "takes 3 of", "number P7-2"):
        assert phrase in words
    mesh = trimesh.load(folder / "planet.stl")
    gap = oracle.report_in(folder)["members"]["planet"]["gap"]
    for teeth, z in ((19, 8.0), (13, 8.0 + gap)):
        xy = mesh.vertices[np.abs(mesh.vertices[:, 2] - z) < 1e-4, :2] @ [1, 1j]
        tips = xy[np.abs(xy) > np.abs(xy).max() - 1e-3]
        stated = float(re.search(rf"z = {teeth}, at the neck (-?[\d.]+)°", words)[1])
        assert stated == approx(np.angle((tips**teeth).mean(), deg=True) / teeth, abs=0.02)


@pytest.mark.slow
def test_each_grid_lies_on_the_solid_and_what_is_skipped_is_noted(exported):
    folder = exported(STEPPED, format=FORMATS)
    mesh = trimesh.load(folder / "planet.stl")
    for name in ("planet-grid", "planet-second-grid"):
        points = np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1, usecols=(4, 5, 6))[::7]
        assert trimesh.proximity.closest_point_naive(mesh, points)[1].max() < 0.01
    assert {path.stem for path in folder.glob("*.dxf") if "drawing" not in path.stem} == {"sun", "ring"}
    assert not list(folder.glob("carrier-[bg]*"))
    notes = " ".join(oracle.report_in(folder)["warnings"])
    for phrase in ("No dxf was written for planet, carrier", "No blank or grid was written for carrier", "No settings"):
        assert phrase in notes


def test_a_carrier_for_dowels_is_cut_and_drawn_at_the_planets_angles(tmp_path):
    train = UNEVEN.build()
    carrier = train.members["carrier"]
    poses = {name: np.array(pose) for name, pose in train.report["poses"][0].items()}
    centres = [complex(*np.linalg.solve(poses["carrier"], poses[f"planet{n}"])[:2, 3]) for n in (1, 2, 3)]
    loops = ezdxf.readfile(carrier.export(tmp_path / "carrier.dxf")).modelspace()
    middles = [shapely.Polygon(loop.get_points("xy")).centroid for loop in loops]
    assert [complex(middle.x, middle.y) for middle in middles] == approx([0, 0, *centres], abs=1e-6)

    words = words_in(carrier.export(tmp_path / "carrier.pdf"))
    assert "equally spaced" not in words
    assert all(f"{abs(np.angle(centre, deg=True)):.3f}°" in words for centre in centres[1:])
    assert faults_of_layout(tmp_path / "carrier.pdf") == []
    with pytest.raises(gear3d.Refusal, match="no teeth, and so no blank"):
        carrier.export(tmp_path / "blank.pdf", drawing="blank")

    words = words_in(train.members["planet"].export(tmp_path / "planet.pdf"))
    assert "In mesh with the sun Mate sun, 19 teeth" in words
    assert "In mesh with the ring Mate ring, 54 teeth" in words


def test_a_cycloidal_drives_drawings_have_its_pins_and_its_eccentricity(tmp_path):
    keys = {"pin_circle": 50, "pin_diameter": 5, "eccentricity": 1.5, "eccentric": {"chamfer": 0.8}}
    members = gear3d.CycloidalDrive(ratio=9, discs=2, **keys).build().members
    wanted = {
        "second_disc": ["Number of lobes 9", "which is up a tip", "Eccentricity 1.500", "ring, 10 pins"],
        "ring": ["Diameter of each pin 5.000", "Circle through their centres 50.000"],
        "eccentric": ["1.5 eccentric", "0.8 × 45°"],
    }
    for name, phrases in wanted.items():
        words = words_in(members[name].export(tmp_path / f"{name}.pdf"))
        assert [phrase for phrase in phrases if phrase not in words] == []
        assert "module" not in words
    x, y, _ = members["second_disc"].mesh.vertices.T
    assert x.max() == approx(np.hypot(x, y).max(), abs=0.01)  # the tip on +X


@pytest.mark.parametrize(("spiders", "noun"), [(2, "pin"), (4, "arms")])
def test_a_cross_is_held_to_size_only_where_the_spiders_turn(tmp_path, spiders, noun):
    cross = gear3d.Differential(teeth=(10, 16), module=1, spiders=spiders, cross={"arm_diameter": 3}).build()
    words = words_in(cross.members["cross"].export(tmp_path / "cross.pdf"))
    assert re.findall(r"The Ø([\d.]+) of the (\w+) is", words) == [("3", noun)]

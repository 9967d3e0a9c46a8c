"""Tips that cannot be made are cut back, with a warning. The exported files are judged."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d
from gear3d.blanks.blank import offset
from gear3d.building.build import build_design
from gear3d.names import Role
from gear3d.teeth import cut_back
from tests import oracle

POINTED_TOE = gear3d.Bevel(teeth=(9, 33), module=4, spiral_angle=35, profile_shift=0.75, taper="uniform")
SPHERICAL = gear3d.Bevel(teeth=(5, 14), module=4, shaft_angle=163, tooth_form="involute")
GIVEN_ENDS = gear3d.Bevel(teeth=(6, 8), module=4, shaft_angle=146.6, spiral_angle=36.3)
BOTH = gear3d.Bevel(teeth=(8, 34), module=4, shaft_angle=165.5, spiral_angle=42.8, profile_shift=0.448, formed=True)
WAVE = gear3d.Cylindrical(
    teeth=(9, 9), module=4, helix_angle=32.8, profile={"rack": "cosine"}, crowning={"profile": 0.06, "tip_relief": 0.05}
)
EACH_TOOTH = gear3d.Noncircular(
    teeth=(14, 42),
    module=3,
    motion={"ellipse": {"eccentricity": 0.03, "lobes": (1, 3)}},
    profile={"profile_shift": "1.1*w", "root": "shaper"},
)
CASES = {
    "pointed at the toe": (POINTED_TOE, {"pinion": "come to a point"}),
    "spherical involute": (SPHERICAL, {"gear": "flanks end"}),
    "the member that cuts its mate": (GIVEN_ENDS, {"gear": "flanks end"}),
    "both": (BOTH, {"pinion": "flanks end", "gear": "come to a point"}),
    "wave": (WAVE, {"pinion": "flanks end"}),
    "each tooth by itself": (EACH_TOOTH, {"pinion": "come to a point"}),
}


def cone_places(folder, name):
    """For each vertex of a bevel's STL: its section from toe (0) to heel (1), and how far it is under the drawn tip."""
    member, points = oracle.report_in(folder)["members"][name], trimesh.load(folder / f"{name}.stl").vertices
    pitch, face = np.radians([member["pitch_angle"], member["face_angle"]])
    place = (member["mounting_distance"] - points[:, 2] + 1j * np.hypot(*points[:, :2].T)) * np.exp(-1j * pitch)
    from_heel = place.real - member["cone_distance"]
    under = member["addendum"] + from_heel * np.tan(face - pitch) - place.imag
    return points, 1 + from_heel / member["face_width"], under, place


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
@pytest.mark.usefixtures("without_advice")
def test_the_pair_is_sound_and_says_what_was_cut(exported, name):
    design, reasons = CASES[name]
    meshes = oracle.Meshes(folder := exported(design))
    assert {member for member, figures in meshes.report["members"].items() if "cut_back" in figures} == set(reasons)
    for member, reason in reasons.items():
        (warning,) = [text for text in meshes.report["warnings"] if text.startswith(f"The {member}'s tips are cut")]
        assert reason in warning
        assert f"{meshes.report['members'][member]['cut_back']['most']:.2f} mm" in warning
        assert oracle.solid_in(folder / f"{member}.step").isValid()
    assert max(meshes.overlap(step) for step in range(0, 24, 3)) < 1e-9


def test_a_pointed_toe_gets_a_land_and_the_heel_keeps_its_height(exported):
    folder = exported(POINTED_TOE)
    points, v, under, _ = cone_places(folder, "pinion")
    stated = oracle.report_in(folder)["members"]["pinion"]["cut_back"]
    on_face = (v > -1e-5) & (v < 1 + 1e-5)
    spare = under - np.interp(v, stated["sections"], stated["depths"][0])
    assert spare[on_face].min() == approx(0, abs=1e-3)
    assert under[np.abs(v - 1) < 1e-5].min() == approx(0, abs=1e-3)
    assert under[np.abs(v) < 1e-5].min() == approx(stated["most"], abs=1e-3)
    land = points[(np.abs(v) < 1e-5) & (spare < 1e-3)]
    on_one_tooth = land[np.linalg.norm(land - land[0], axis=1) < 2]
    assert np.linalg.norm(on_one_tooth[:, None] - on_one_tooth, axis=-1).max() > 0.15 * 4
    assert oracle.report_in(folder)["members"]["pinion"]["top_land"] == approx(0.15 * 4, abs=0.05)


def test_the_top_land_has_another_role_in_the_band_that_is_cut():
    surface = build_design(POINTED_TOE).train.parts["pinion"].surface
    (land,) = surface.numbers(Role.TOP_LAND)
    assert surface.roles_along(land, np.array([0.1, 0.9])) == [Role.CUT_BACK, Role.TOP_LAND]


def test_a_pair_whose_tips_are_cut_back_can_be_pickled():
    pair = POINTED_TOE.build()
    assert pickle.loads(pickle.dumps(pair)).report == pair.report


def test_a_spherical_involute_is_cut_just_under_the_far_base_cone(exported):
    folder = exported(SPHERICAL)
    gear = oracle.report_in(folder)["members"]["gear"]
    pitch = np.radians(gear["pitch_angle"])
    end = np.pi - np.arcsin(np.sin(pitch) * np.cos(np.radians(20))) - pitch  # as an angle above the pitch cone
    _, v, _, place = cone_places(folder, "gear")
    assert gear["addendum"] > gear["cone_distance"] * np.tan(end)
    for section in (0, 1):
        there = place[np.abs(v - section) < 1e-5]
        assert there.imag.max() == approx(there.real[0] * np.tan(end) - 0.05 * 4, abs=0.01)


def test_a_cut_that_is_not_the_reported_one_is_refused(monkeypatch):
    sound = cut_back.cut_back

    def deeper(slots):
        cut = sound(slots)
        return replace(cut, blank=replace(cut.blank, tip=offset(cut.blank.tip, -0.005)))

    monkeypatch.setattr(cut_back, "cut_back", deeper)
    with pytest.raises(gear3d.Refusal, match=r"pinion: the top land is 0.005"):
        POINTED_TOE.build()


def test_teeth_that_are_pointed_all_along_are_still_refused():
    with pytest.raises(gear3d.Refusal, match=r"pinion: the teeth are pointed.* Lower the addendum"):
        gear3d.Cylindrical(teeth=(9, 30), module=4, profile={"profile_shift": (0.9, 0)}).build()


def cut_back_warnings(design):
    return " ".join(text for text in design.build().report["warnings"] if "cut back" in text)


@pytest.mark.slow
def test_the_remedy_fits_the_cause_and_the_kind():
    hypoid = {"teeth": (9, 20), "module": 4, "offset": 20}
    assert "larger pressure angle" in cut_back_warnings(gear3d.Bevel(**hypoid, pressure_angle=16))
    assert not cut_back_warnings(gear3d.Bevel(**hypoid, pressure_angle=22.5))
    assert "less profile shift" in cut_back_warnings(POINTED_TOE)
    drawn = cut_back_warnings(gear3d.load("litvin-9x33", {"pinion.face_angle": 15.3}))
    assert "face_angle" in drawn
    assert "profile shift" not in drawn


@pytest.mark.slow
@pytest.mark.parametrize("shift", [0.3, 0.8])
def test_points_just_under_a_narrow_land_are_measured_to_their_flank(tmp_path, shift):
    sizes = {"units": "inch", "teeth": (7, 39), "diametral_pitch": 4.5, "face_width": 1.35, "offset": 0.5}
    pair = gear3d.Bevel(**sizes, taper="uniform", profile_shift=shift, pressure_angle=22.5).build()
    pair.export(tmp_path, "grid", grid=(15, 29))
    assert np.abs(pair.pinion.compare(tmp_path / "pinion-grid.csv").deviations).max() < 1e-4


def test_a_point_past_the_end_of_a_top_land_is_not_taken_to_lie_under_it():
    sizes = {"teeth": (6, 9), "module": 7.036, "spiral_angle": 28.6, "offset": 5.021}
    design = gear3d.Bevel(**sizes, method="face-hobbed", hand="right")
    assert design.build().report["checks"]["conjugacy_error"]["value"] < 1e-4

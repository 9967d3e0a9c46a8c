import cadquery
import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import affinity

import gear3d
from gear3d import Noncircular
from tests import oracle


def ellipses(eccentricity, lobes):
    """The gear's angle, for two equal ellipses."""
    gain = (1 + eccentricity) / (1 - eccentricity)
    return lambda t: np.unwrap(2 * np.arctan2(gain * np.sin(lobes * t / 2), np.cos(lobes * t / 2))) / lobes


LAWS = {
    "formula": ({"gear_angle": "t - 0.08*sin(2*t)"}, (24, 24), lambda t: t - 0.08 * np.sin(2 * t)),
    "ratio": ({"ratio": "0.5 + 0.15*cos(t)"}, (20, 40), lambda t: 0.5 * t + 0.15 * np.sin(t)),
    "ellipses": ({"ellipse": {"eccentricity": 0.3}}, (25, 25), ellipses(0.3, 1)),
    "three lobes": ({"ellipse": {"eccentricity": 0.15, "lobes": (3, 3)}}, (48, 48), ellipses(0.15, 3)),
    "pitch curve": ({"pitch_curve": "24 / (1 - 0.2*cos(t))"}, (24, 24), ellipses(0.2, 1)),
    "moving centre": (
        {"gear_angle": "t + 0.1*sin(2*t)", "centre_distance": "60 + 1.5*cos(2*t)"},
        (30, 30),
        lambda t: t + 0.1 * np.sin(2 * t),
    ),
    "sectors": ({"gear_angle": "1.6*log(1 + t/2)", "sweep": 170}, (14, 15), lambda t: 1.6 * np.log(1 + t / 2)),
}
PAIRS = {
    "elliptical": gear3d.load("elliptical-25"),
    "varying": gear3d.load("varying-30"),
    "three and four lobes, shaper": {
        "teeth": (36, 48),
        "motion": {"ellipse": {"eccentricity": 0.15, "lobes": (3, 4)}},
        "profile": {"root": "shaper"},
    },
    "four lobes, concave": {"teeth": (56, 56), "motion": {"ellipse": {"eccentricity": 0.13, "lobes": (4, 4)}}},
    "herringbone": {
        "teeth": (20, 20),
        "motion": {"ellipse": {"eccentricity": 0.2}},
        "helix_angle": 25,
        "herringbone": True,
    },
    "every flank its own": {
        "teeth": (20, 40),
        "motion": {"ratio": "0.5 + 0.1*cos(t)"},
        "profile": {"module": "1 + 0.2*sin(t)", "profile_shift": "0.2*w", "addendum_factor": "1 - 0.1*(k % 2)"},
    },
    "steep sectors": {"teeth": (14, 14), "motion": {"ratio": "0.6 + 0.2*t", "sweep": 180}, "helix_angle": 20},
    "helical sectors": {
        "teeth": (9, 8),
        "motion": {"ratio": "1 - 0.2*t", "sweep": 90},
        "helix_angle": 12,
        "gear": {"bore": 6},
    },
}


def sized(motion):
    return {} if {"centre_distance", "pitch_curve"} & motion.keys() else {"module": 2}


@pytest.mark.slow
@pytest.mark.parametrize("name", LAWS)
def test_the_motion_recovered_from_the_outlines_follows_the_law(exported, name):
    motion, teeth, law = LAWS[name]
    folder = exported(Noncircular(teeth=teeth, motion=motion, backlash=0, **sized(motion)), format="dxf")
    pinion, gear = (oracle.outline_in(folder / f"{member}.dxf")[0] for member in ("pinion", "gear"))
    assert pinion.is_valid
    assert gear.is_valid
    # With no backlash both sides touch at once. A skin of 0.06 µm off the pinion lets each be found alone.
    pinion, times = pinion.buffer(-6e-5, join_style="mitre"), np.linspace(0, np.radians(motion.get("sweep", 353)), 14)
    shapely.prepare(gear)
    for t, due in zip(times, law(times), strict=True):
        distance = 60 + 1.5 * np.cos(2 * t) if name == "moving centre" else oracle.report_in(folder)["centre_distance"]
        placed = affinity.translate(affinity.rotate(pinion, t, (0, 0), True), -distance)
        touches = [
            gear.intersects(affinity.rotate(placed, due + turn - np.pi, (0, 0), True)) for turn in (-1e-5, 0, 1e-5)
        ]
        assert touches == [True, False, True]


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("name", PAIRS)
def test_each_pair_is_two_valid_solids_that_run_through_the_cycle(exported, name):
    design = PAIRS[name]
    folder = exported(
        Noncircular(module=2, face_width=8, backlash=0.15, **design) if isinstance(design, dict) else design
    )
    meshes = oracle.Meshes(folder)
    assert all(oracle.solid_in(folder / f"{member}.step").isValid() for member in ("pinion", "gear"))
    assert not any("lose contact" in warning for warning in meshes.report["warnings"])
    stretch = 1 / np.cos(np.radians(meshes.report["design"]["helix_angle"]))
    half = 0.075 / (meshes.report["members"]["gear"]["mean_pitch_radius"])
    if "sectors" not in name:
        assert half == approx(
            0.15 / (meshes.report["design"]["module"] * stretch * meshes.report["design"]["teeth"][1])
        )
    meshes.assert_runs(half, more=1.4, stride=5)


def test_the_centre_distance_of_ellipses_is_their_major_axis():
    from scipy.special import ellipe

    assert gear3d.load("elliptical-25").build().report["centre_distance"] == approx(25 * 2 * np.pi / (2 * ellipe(0.09)))


def test_the_loft_holds_between_its_sections():
    """A spur pair with the profile of one height has that height's section, on faces that are each one spline."""
    keys = {"helix_angle": 0, "backlash": 0}
    loft = gear3d.load("varying-30", keys).build().pinion.solid
    assert len(oracle.tooth_faces(loft)) == 6 * 30
    flat = gear3d.load("varying-30", keys | {"profile.pressure_angle": "21 + 3*sin(t) + 2*0.37"}).build().pinion.solid
    for face, exact in list(zip(oracle.tooth_faces(loft), oracle.tooth_faces(flat), strict=True))[2::24]:
        for u in (0.2, 0.55, 0.9):
            assert exact.distance(cadquery.Vertex.makeVertex(*face._geomAdaptor().Value(1 - 0.37, u).Coord())) < 2e-4


def test_a_shaper_leaves_a_rounder_root_than_the_mate_needs(exported):
    areas = [
        oracle.outline_in(exported("elliptical-25", {"profile": profile}, "dxf") / "gear.dxf", 1e-4)[0].area
        for profile in ({"edge_radius": 0.3}, {"edge_radius": 0.3, "root": "shaper", "shaper_teeth": 200})
    ]
    assert areas[1] < areas[0] - 0.5


@pytest.mark.parametrize("closed", [True, False])
def test_a_table_gives_the_law_to_its_last_digit(tmp_path, closed):
    t = np.linspace(0, 2 * np.pi if closed else 2.5, 121)
    np.savetxt(
        tmp_path / "law.csv",
        np.degrees([t, t + 0.1 * np.sin(2 * t)]).T,
        "%.4f",
        ";",
        header="Pinion angle (°);Gear angle (°)",
    )
    (tmp_path / "flanks.csv").write_text("Index,Modul m [mm],Pressure angle\n1,2,20\n2,2.2,22\n3,2.4,24\n4,2.2,22\n")
    teeth, sweep = ("[24, 24]", "") if closed else ("[12, 12]", "sweep = 140")
    text = f'kind = "noncircular"\nteeth = {teeth}\nprofile.table = "flanks.csv"\n[motion]\ntable = "law.csv"\n{sweep}'
    (tmp_path / "pair.toml").write_text(text)
    report = gear3d.load(tmp_path / "pair.toml").build().report
    angles = np.unwrap([[np.arctan2(m[1][0], m[0][0]) for m in pose.values()] for pose in report["poses"]], axis=0)
    assert angles[0, 1] - angles[:, 1] == approx(angles[:, 0] + 0.1 * np.sin(2 * angles[:, 0]), abs=1e-5)
    assert report["design"]["module"] == approx(2.2, abs=0.01)


@pytest.mark.parametrize(
    ("text", "message"), [("pressure_angle,adendum\n20,0.7", "'adendum'"), ("alpha\n" + "20\n" * 53, "53 rows for 48")]
)
def test_a_table_of_flanks_is_never_partly_ignored(tmp_path, text, message):
    (tmp_path / "flanks.csv").write_text(text)
    with pytest.raises(gear3d.Refusal, match=message):
        Noncircular(
            teeth=(24, 24), module=2, motion={"ratio": 1}, profile={"table": str(tmp_path / "flanks.csv")}
        ).build()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"motion": {"gear_angle": "1.01*t"}}, r"does not close: it misses by \+3\.6000°"),
        ({"motion": {"ratio": "1 + 0.1*cos(t)"}, "teeth": (48, 24)}, "does not close"),
        ({"motion": {"ratio": 1, "centre_distance": "50 + t"}, "module": None}, "misses by 6.2832 mm"),
        ({"motion": {"gear_angle": "t + 1.2*sin(t)"}}, "stops or turns back at a pinion angle of 1(79|80)"),
        ({"motion": {"gear_angle": "t + 0.1*abs(sin(t))"}}, "has a corner"),
        ({"motion": {"ratio": 1, "centre_distance": 60}}, "Give the module or the centre distance, not both"),
        ({"motion": {"ellipse": {"eccentricity": 0.2, "lobes": (2, 3)}}}, "in the ratio of the lobes"),
        ({"motion": {"ellipse": {"eccentricity": 0.4, "lobes": (4, 4)}}}, "bends too sharply|turns back"),
        ({"motion": {"ratio": 1, "ellipse": {"eccentricity": 0.2}}}, "exactly one of"),
        (
            {"motion": {"ratio": 2}, "teeth": (48, 24), "profile": {"pressure_angle": "20 + sin(t)"}},
            "must repeat every 48 flanks",
        ),
        ({"motion": {"ratio": 1}, "profile": {"pressure_angle": "20 + 40*w"}}, "runs from 20 to 60"),
        ({"motion": {"gear_angle": "t + 0.05*t^2", "sweep": 330}}, "the gear would turn by 425°"),
        ({}, "motion is missing"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(gear3d.Refusal, match=message):
        Noncircular(**{"teeth": (24, 24), "module": 2} | keys).build()

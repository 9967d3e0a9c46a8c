"""Trains of stages, and the remedies of sets."""

import pickle
from functools import cache

import numpy as np
import pytest
from pytest import approx

import gear3d
from gear3d.errors import OurFault
from gear3d.kinds.train import stages
from gear3d.kinds.train.choosing import choose_teeth
from tests.sets.outside import judge


def train(*stage, **keys):
    return gear3d.GearTrain(**{"module": 1, "stage": stage} | keys)


@cache
def two_stage():
    return gear3d.load("train-two-stage").build()


def axes(built):
    """Where each instance's axis stands, as x + iy."""
    return {name: complex(pose[0][3], pose[1][3]) for name, pose in built.report["poses"][0].items()}


def refusal_of(design):
    with pytest.raises(gear3d.Refusal) as raised:
        design.build()
    return raised.value


def test_the_bundled_train_runs_where_its_keys_put_it(tmp_path):
    two_stage().export(tmp_path, "stl")
    assert judge(tmp_path, count=1).ratio == approx(20)
    turned = 15 + 28.8 * np.exp(1j * np.radians(120))
    assert axes(two_stage()) == approx({"stage1_pinion": 0, "stage1_gear": 15, "stage2_gear": turned})


def test_an_undercut_gets_keys_that_mend_every_stage():
    advice = {warning.partition("Try ")[2] for warning in two_stage().report["warnings"]}
    assert advice == {"--set stage.0.profile.profile_shift=0.3 --set stage.1.profile.profile_shift=0.3"}
    keys = {f"stage.{number}.profile.profile_shift": 0.3 for number in range(2)}
    assert gear3d.load("train-two-stage", keys).build().warnings == []


@pytest.mark.slow
def test_every_joint_runs_on_any_axes_and_loads_again(tmp_path):
    built = train(
        {"kind": "bevel", "teeth": (14, 20)},
        {"kind": "worm", "teeth": (2, 24), "gear": {"bore": 0.2}},
        {"joint": "shaft", "teeth": (18, 19), "helix_angle": 15, "pinion": {"bore": 0.2}, "face_width": 0.2},
        {"joint": "idler", "teeth": (19, 21), "direction": 40},
        units="inch",
        module=0.04,
    ).build()
    built.export(tmp_path, "stl")
    assert abs(judge(tmp_path, count=1).ratio) == approx(20 / 14 * 12 * 21 / 18)
    report = pickle.loads(pickle.dumps(built)).report
    assert report["design"]["stage"][3]["hand"] == "left"
    assert report["design"]["stage"][3]["face_width"] == approx(5.08)
    again = gear3d.load(tmp_path / "report.json").build().report
    for name, pose in report["poses"][-1].items():
        assert again["poses"][-1][name] == approx(np.array(pose), abs=1e-9)


@pytest.mark.parametrize(("side", "sense"), [("front", 1), ("back", -1)])
def test_side_and_gap_place_the_next_stage(side, sense):
    built = train({"teeth": (18, 20)}, {"teeth": (18, 20), "side": side, "gap": 3}, face_width=4).build()
    pose = np.array(built.report["poses"][0]["stage2_gear"])
    pinion = np.array(built.report["poses"][0]["stage1_pinion"])
    assert (pose @ [0, 0, 2, 1] - pinion @ [0, 0, 2, 1])[2] == approx(sense * 7)


@pytest.mark.parametrize(("ratio", "count"), [(20, 2), (-30, 3), (0.1, 2), (777.7, 4)])
def test_teeth_are_found_for_a_ratio(ratio, count):
    for choice in choose_teeth(gear3d.GearTrain(ratio=ratio, module=1)):
        teeth = np.array(choice.teeth)
        assert teeth.shape == (count, 2)
        assert teeth.min() >= 18
        assert np.prod(teeth[:, 1] / teeth[:, 0]) == approx(abs(ratio), rel=0.01)


def test_no_two_stages_give_an_exact_ratio_with_fewer_teeth():
    pairs = np.array([(few, many) for few in range(18, 30) for many in range(few, 120)])
    is_exact = np.outer(pairs[:, 1], pairs[:, 1]) == 15 * np.outer(pairs[:, 0], pairs[:, 0])
    fewest = np.add.outer(pairs.sum(axis=1), pairs.sum(axis=1))[is_exact].min()
    assert np.sum(choose_teeth(gear3d.GearTrain(ratio=15, ratio_tolerance=0, module=1))[0].teeth) == fewest


@pytest.mark.parametrize(("ratio", "count"), [(3600, 4), (1 / 3600, 4), (1001, 4), (86400, 7)])
def test_an_exact_ratio_wins(ratio, count):
    pinions, gears = np.transpose(choose_teeth(train(ratio=ratio, stages=count))[0].teeth)
    assert np.prod(gears / pinions) == approx(ratio, rel=1e-12)


def test_a_clocks_hands_are_exact_and_a_miss_is_told():
    hands = train(ratio=12, stages=2, coaxial=True, module=0.5).build().report
    assert (hands["ratio"], hands["ratio_error"], hands["warnings"]) == (12, 0, [])
    near = train(ratio=2.54).build().report
    assert near["ratio_error"] == approx(46 / 18 / 2.54 - 1)
    assert near["severities"] == ["note"]
    assert "by +0.61%. If it must be exact, give ratio_tolerance = 0" in near["warnings"][0]
    assert choose_teeth(train(ratio=2.54, ratio_tolerance=0))[0].teeth == [[50, 127]]


@pytest.mark.parametrize("count", [2, 3])
def test_a_coaxial_train_comes_back_to_its_input(count):
    built = train({}, {"module": 1.25}, ratio=9, stages=count, coaxial=True).build()
    assert abs(axes(built)[built.report["output"]]) < 1e-6
    assert built.ratio == approx(9 * (-1) ** count, rel=0.01)
    assert len(built.report["alternatives"]) == 5
    assert built.warnings == []


def test_stages_that_collide_are_refused_with_a_direction_that_clears():
    first, second = {"teeth": (30, 18)}, {"joint": "idler", "teeth": (18, 40)}
    refusal = refusal_of(train(first, second | {"direction": 150}))
    assert "stage1_pinion and stage2_gear collide" in str(refusal)
    ((key, direction),) = refusal.remedy.items()
    assert key == "stage.1.direction"
    assert abs(24 + 29 * np.exp(1j * np.radians(direction))) > 16 + 21  # the radii of their tips


def test_an_earlier_gap_grows_to_let_a_later_stage_clear():
    first, bevels = {"teeth": (18, 70)}, {"kind": "bevel", "teeth": (14, 20), "direction": 0}
    last = {"teeth": (18, 70), "direction": 90, "side": "back", "gap": 1}
    assert train(first, bevels, last).build().report["design"]["stage"][1]["gap"] > 10
    with pytest.raises(gear3d.Refusal, match="stage1_gear and stage3_gear collide"):
        train(first, bevels | {"gap": 1}, last).build()


def test_a_fault_in_a_stage_gets_that_pairs_remedy():
    pointed = {"teeth": (18, 20), "profile": {"addendum_factor": 1.8}}
    alone = refusal_of(gear3d.Cylindrical(module=1, **pointed)).remedy
    assert alone
    assert refusal_of(train({"teeth": (18, 20)}, pointed)).remedy == {f"stage.1.{key}": alone[key] for key in alone}


def test_the_proof_finds_a_default_that_was_not_handed_on(monkeypatch):
    monkeypatch.setattr(stages, "_FROM_TRAIN", stages._FROM_TRAIN[:1])
    with pytest.raises(OurFault, match=r"stage\.0\.backlash"):
        train({"teeth": (18, 20)}, backlash=0.1).build()


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"kind": "noncircular"}, "stage.1.kind: a stage needs a constant ratio"),
        ({"teeth": 20}, "stage.1.teeth: a stage is a pair"),
        ({"teeth": (18, 30), "rack_teeth": 5}, "stage.1.rack_teeth: a rack does not turn"),
        ({"teeth": (18, 30), "gear": {"bor": 5}}, "stage.1.gear.bor is not a known key"),
        ({}, "stage.1.teeth is missing"),
        ({"teeth": (18, 30), "joint": "idler"}, "stage.1.teeth: its pinion is the gear before"),
        ({"teeth": (20, 30), "joint": "idler", "module": 2}, "stage.1.module: the idler makes it 1"),
        ({"teeth": (18, 30), "pinion": {"bore": 5}}, "stage.1.pinion.bore: a compound gear has one"),
    ],
)
def test_a_refusal_names_the_stages_key(second, message):
    with pytest.raises(gear3d.Refusal, match=message):
        train({"teeth": (18, 20), "gear": {"bore": 4}}, second).build()

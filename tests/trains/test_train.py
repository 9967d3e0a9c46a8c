"""A train of more than two gears goes through the same proof, analysis and files as a pair."""

import json
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d
from gear3d.errors import OurFault
from gear3d.kinds.kind import kind_named
from gear3d.kinematics.assembly import Ratio
from gear3d.kinematics.se3 import about_z, inverse
from gear3d.trains.analysis import analyse_unloaded
from gear3d.trains.proof import prove
from gear3d.trains.train import Joint, Train
from gear3d.writing.contents import Contents, Options
from gear3d.writing.export import export
from tests.slips import layout_of

DESIGN = gear3d.Cylindrical(teeth=(17, 25), module=2, face_width=8, pinion={"bore": 6})
CARRIER_TURNS = 0.3  # for each turn that the sun makes on the carrier
ROUND_THE_IDLER = np.radians(130)  # from the sun to the planet


@pytest.fixture(scope="module")
def pair():
    return DESIGN.build()


def epicyclic(pair, planet_error=0.0):
    """A sun, and a carrier that holds an idler and a planet. The planet is the same part as the sun."""
    train = pair._built.train
    (mesh,) = train.meshes
    sun_frame, idler_frame = mesh.pairing.assembly.frames
    on_carrier = inverse(sun_frame)
    planet_frame = idler_frame @ about_z(ROUND_THE_IDLER) @ inverse(idler_frame) @ sun_frame

    def planet_angle(t):
        return t + ROUND_THE_IDLER * 25 / 17

    joints = {
        "sun": Joint("pinion", sun_frame, turn=Ratio(1 + CARRIER_TURNS)),
        "carrier": Joint(None, sun_frame, turn=Ratio(CARRIER_TURNS)),
        "idler": Joint("gear", on_carrier @ idler_frame, turn=Ratio(-17 / 25), carrier="carrier"),
        "planet": Joint("pinion", on_carrier @ planet_frame @ about_z(planet_error), planet_angle, carrier="carrier"),
    }
    meshes = (
        replace(mesh, between=("sun", "idler")),
        replace(mesh, between=("planet", "idler"), pinion_angle=planet_angle),
    )
    return Train(train.parts, joints, meshes, times=train.times)


def proof_of(pair, train):
    claim = replace(pair._built.claim, inputs=layout_of(DESIGN).inputs)
    return prove(train, claim, kind_named("cylindrical").specify(claim))


def test_an_idler_is_proved_against_both_its_mates(pair):
    proof = proof_of(pair, epicyclic(pair))
    assert [mesh.backlash * 25 for mesh in proof.meshes] == approx([0.08, 0.08], abs=1e-3)


def test_a_joint_that_is_out_of_phase_fails_the_proof(pair):
    with pytest.raises(OurFault, match="not those in which the mesh was proved"):
        proof_of(pair, epicyclic(pair, planet_error=0.001))


def test_each_mesh_is_analysed_under_its_own_members_names(pair):
    train = epicyclic(pair)
    contact = analyse_unloaded(train.meshes[1], pair.report["design"]["misalignment"], 0.006).as_json()
    tips = np.sqrt(np.array([19, 27]) ** 2 - (np.array([17, 25]) * np.cos(np.radians(20))) ** 2)
    path_of_contact = tips.sum() - 42 * np.sin(np.radians(20))
    assert contact["contact_ratio"] == approx(path_of_contact / (2 * np.pi * np.cos(np.radians(20))), abs=0.01)
    assert "planet" in json.dumps(contact)


def test_the_placed_meshes_clear_each_other_as_the_carrier_turns(pair):
    train = epicyclic(pair)
    meshes = {"sun": pair.pinion.mesh, "idler": pair.gear.mesh, "planet": pair.pinion.mesh}
    for t in (0.0, 0.11, 2.5):
        placed = {name: meshes[name].copy().apply_transform(pose) for name, pose in train.poses(np.array(t)).items()}
        for mate in ("sun", "planet"):
            assert placed[mate].intersection(placed["idler"]).is_empty
            assert np.linalg.norm(placed[mate].center_mass - placed["idler"].center_mass) == approx(42, abs=0.01)


def test_the_assembly_places_a_part_as_often_as_it_is_used(pair, tmp_path):
    import cadquery

    train = epicyclic(pair)
    export(Contents(train, pair.report), tmp_path, ["step", "glb", "png"], Options())
    centres = [pose[:2, 3] for pose in train.shown_poses().values()]
    solids = cadquery.importers.importStep(str(tmp_path / "pair.step")).solids().vals()
    assert np.array([solid.Center().toTuple()[:2] for solid in solids]) == approx(np.array(centres), abs=0.01)
    assert (tmp_path / "pair.step").read_text().count("MANIFOLD_SOLID_BREP") == 2
    assert set(trimesh.load(tmp_path / "pair.glb").graph.nodes_geometry) == {"sun", "idler", "planet"}

"""A member's name stays a name: in a path, in a STEP file as the kernel reads it, and in a 3MF, a glTF and a page."""

import zipfile
from xml.etree import ElementTree

import cadquery
import pytest
import trimesh
from pytest import approx

import gear3d
from tests import oracle

AWKWARD = [
    "../Bob's 3/4\" <Zahnräder> & 歯車 #12",
    "M1.5 \\X2\\ ADVANCED_FACE(a',b); ENDSEC; 🛠 " + "long " * 10 + "end",
]


def named(pinion, gear):
    return gear3d.Cylindrical(teeth=(17, 18), module=1, pinion={"name": pinion}, gear={"name": gear}).build()


def test_a_name_stays_a_name(tmp_path):
    folder = tmp_path / "out"
    pair = named(*AWKWARD)
    written = pair.export(folder, "step,3mf,glb,grid")
    assert [pair.pinion.name, pair.gear.name] == AWKWARD
    assert list(tmp_path.iterdir()) == [folder]
    assert sorted(folder.iterdir()) == written
    assert (folder / "_Bob's 3_4_ _Zahnräder_ & 歯車 #12.step").exists()

    assembly = cadquery.Assembly.load(str(folder / "pair.step"))
    assert [part.name for part in assembly.children] == AWKWARD
    assert oracle.volume(assembly.children[1].obj) == approx(oracle.volume(pair.gear.solid))
    assert sorted(trimesh.load(folder / "pair.glb").graph.nodes_geometry) == AWKWARD
    models = [zipfile.ZipFile(path).read("3D/3dmodel.model") for path in folder.glob("*.3mf")]
    assert sorted(ElementTree.fromstring(model).find(".//{*}object").get("name") for model in models) == AWKWARD
    assert list(pair.report["members"]) == ["pinion", "gear"]


@pytest.mark.parametrize(
    ("pinion", "gear", "message"),
    [
        ("Idler", "idler", "gear.name: 'idler' would give it the same files as the pinion"),
        ("gear", None, "pinion.name: 'gear' .* as the gear"),
        ("a/b", "a:b", "same files"),
        (None, "pinion-blank", "same files"),
        (None, "Pair", "as the assembly"),
        (" ", None, "pinion.name: it needs letters"),
        ("..", None, "it needs letters"),
        ("a\0b", None, "control characters"),
    ],
)
def test_a_name_that_would_lose_a_file_is_refused(pinion, gear, message):
    with pytest.raises(gear3d.Refusal, match=message):
        named(pinion, gear)


def test_files_under_an_earlier_name_are_told_of(tmp_path):
    named("input", None).export(tmp_path, "stl")
    named("motor", None).export(tmp_path, "stl")
    assert "not part of this one: input.stl." in oracle.report_in(tmp_path)["warnings"][-1]


def test_a_member_is_written_alone_in_the_format_of_its_suffix(tmp_path):
    gear = named(None, "idler").gear
    starts = {
        "a.STEP": b"ISO-10303-21",
        "a.stl": b"gear3d",
        "a.3mf": b"PK",
        "a.svg": b"<svg",
        "a.pdf": b"%PDF",
        "a.png": b"\x89PNG",
        "v1.2.glb": b"glTF",
    }
    for name, start in starts.items():
        assert gear.export(tmp_path / name).read_bytes().startswith(start)
    assert {path.name for path in tmp_path.iterdir()} == set(starts)
    assert "PRODUCT('idler'" in (tmp_path / "a.STEP").read_text()
    in_step = oracle.volume(oracle.solid_in(tmp_path / "a.STEP"))
    assert oracle.welded(tmp_path / "a.stl").volume() == approx(in_step, 1e-3)
    assert trimesh.load(tmp_path / "v1.2.glb").centroid == approx([0, 0.004, 0], abs=1e-5)
    with pytest.raises(gear3d.Refusal, match=r"End it in one of \.step"):
        gear.export(tmp_path / "idler")

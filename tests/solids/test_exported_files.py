"""What a STEP or 3MF file says of itself, and that nothing else in the process reaches it."""

import re
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh
from pytest import approx

import gear3d
from tests.solids import gaps

# Everything that a user can do to the members and to the kernel, between two exports.
MEDDLING = """
import cadquery, gear3d
from OCP.BRepBuilderAPI import BRepBuilderAPI
from OCP.BRep import BRep_Tool
from OCP.BRepLib import BRepLib
from OCP.gp import gp_Vec
from OCP.Interface import Interface_Static as Static
from OCP.ShapeFix import ShapeFix_ShapeTolerance
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopLoc import TopLoc_Location
from OCP.UnitsAPI import UnitsAPI, UnitsAPI_MDTV
from OCP.UnitsMethods import UnitsMethods
from OCP.XCAFDoc import XCAFDoc_ShapeTool

def settings():
    names = [name.ToCString() for name in Static.Items_s()]
    others = UnitsMethods.GetCasCadeLengthUnit_s, XCAFDoc_ShapeTool.AutoNaming_s, BRepLib.Precision_s
    return {name: Static.CVal_s(name) for name in names} | {read.__name__: read() for read in others}

def export(folder):
    before = settings()
    pair.export(folder, "step,stl,3mf,glb")
    assert settings() == before, before.items() ^ settings().items()

pair = gear3d.Bevel(teeth=(10, 12), module=2, gear={"bore": 6}).build()
pair.export("clean", "step,stl,3mf,glb")

for member in (pair.pinion, pair.gear):
    member.solid.move(cadquery.Location((5, 6, 7), (1, 0, 0), 30))
    member.solid.mesh(0.5)
    ShapeFix_ShapeTolerance().SetTolerance(member.solid.wrapped, 0.1)
    BRep_Tool.Surface_s(member.solid.Faces()[0].wrapped, TopLoc_Location()).Translate(gp_Vec(1, 0, 0))
    member.solid.wrapped.Reverse()
    member.mesh.vertices[:] *= 2
    member.meshed().faces[:] = 0
pair.gear.solid = cadquery.Solid.makeBox(1, 1, 1)
export("solids")

writer = STEPControl_Writer()
writer.SetTolerance(0.5)
BRepLib.Precision_s(0.1)
BRepBuilderAPI.Precision_s(0.1)
UnitsAPI.SetLocalSystem_s(UnitsAPI_MDTV)
UnitsAPI.SetCurrentUnit_s("LENGTH", "in")
UnitsMethods.SetCasCadeLengthUnit_s(25.4)
XCAFDoc_ShapeTool.SetAutoNaming_s(False)
for choice in range(5):  # every option that the kernel has, through the values that it takes
    for name in settings():
        Static.SetIVal_s(name, choice) or Static.SetCVal_s(name, f"{choice}.5")
    export(f"options-{choice}")
assert Static.CVal_s("write.step.unit") != "MM"
for name in ("write.step.unit", "xstep.cascade.unit"):
    Static.SetCVal_s(name, "MM")
writer = STEPControl_Writer()
writer.Transfer(pair.gear.solid.wrapped, STEPControl_AsIs)
writer.Write("theirs.step")
"""


def entities(path, name):
    return re.findall(rf"\b{name}\((.*?)\);", re.sub(r"\n *", "", path.read_text("ascii")))


def products(path):
    return [text.split(",")[0].strip("'") for text in entities(path, "PRODUCT")]


def substance(path):
    """A file, but for when it was written and how many assemblies were written before it."""
    if path.suffix == ".3mf":
        return zipfile.ZipFile(path).read("3D/3dmodel.model")
    return re.sub(rb"\d{4}-\d\d-\d\dT[\d:]{8}|OCCURRENCE\([^;]*?',", b"", re.sub(rb"\n *", b"", path.read_bytes()))


@pytest.mark.parametrize("name", ["pinion", "gear", "rack"])
def test_a_member_is_one_part_with_its_name(exported, name):
    path = exported("cosine-10x15", {"rack_teeth": 4, "name": "it's \\X2\\ ü');"}, "step") / f"{name}.step"
    assert products(path) == [name]
    assert len(entities(path, "MANIFOLD_SOLID_BREP")) == 1
    assert entities(path, "NEXT_ASSEMBLY_USAGE_OCCURRENCE") == []
    (header,) = entities(path, "FILE_NAME")
    assert header.startswith(f"'{name}.step'")
    assert header.split(",")[-2] == f"'gear3d {gear3d.__version__}'"  # the originating system
    assert "translator" not in path.read_text("ascii")


def test_the_pair_is_an_assembly_of_named_parts(exported):
    folder = exported("litvin-9x33", {})
    assert products(folder / "pair.step") == ["pair", "pinion", "gear"]
    uses = entities(folder / "pair.step", "NEXT_ASSEMBLY_USAGE_OCCURRENCE")
    assert [use.split(",")[1] for use in uses] == ["'pinion'", "'gear'"]
    members = gaps.uncertainties(folder / "pinion.step") + gaps.uncertainties(folder / "gear.step")
    assert min(gaps.uncertainties(folder / "pair.step")) >= max(members)


def test_the_assembly_and_its_parts_lie_in_three_dimensions_and_in_millimetres(exported):
    path = exported("litvin-9x33", {}) / "pair.step"
    records = dict(re.findall(r"(#\d+) = (.*?);", re.sub(r"\n *", "", path.read_text("ascii"))))
    shapes = entities(path, "SHAPE_REPRESENTATION") + entities(path, "ADVANCED_BREP_SHAPE_REPRESENTATION")
    assert len(shapes) == 3
    for shape in shapes:
        context = records[shape.rpartition(",")[2]]
        assert "GEOMETRIC_REPRESENTATION_CONTEXT(3)" in context
        units = re.search(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\(\((.*?)\)", context)[1].split(",")
        assert any("SI_UNIT(.MILLI.,.METRE.)" in records[unit] for unit in units)


@pytest.mark.halved
@pytest.mark.slow
@pytest.mark.parametrize("module", [0.2, 50])
@pytest.mark.parametrize(
    ("kind", "keys", "name"),
    [
        ("Bevel", {"teeth": (9, 14), "spiral_angle": 35}, "pinion"),
        ("Bevel", {"teeth": (10, 12)}, "gear"),
        ("Cylindrical", {"teeth": (10, 13), "helix_angle": 25, "herringbone": True}, "pinion"),
        ("Face", {"teeth": (17, 40)}, "gear"),
    ],
)
def test_the_uncertainty_covers_the_widest_gap_and_little_more(exported, kind, keys, name, module):
    path = exported(getattr(gear3d, kind)(module=module, **keys), format="step") / f"{name}.step"
    (uncertainty,), gap = gaps.uncertainties(path), gaps.widest_gap(gaps.unhealed(path))
    assert gap < uncertainty < 4 * gap + 3e-7


@pytest.mark.slow
def test_nothing_done_to_the_members_or_the_kernel_reaches_a_file(tmp_path):
    subprocess.run([sys.executable, "-c", MEDDLING], cwd=tmp_path, check=True)
    files = sorted(tmp_path.glob("*/*"))
    assert len(files) == 7 * 9
    assert [path for path in files if substance(path) != substance(tmp_path / "clean" / path.name)] == []
    assert gaps.uncertainties(tmp_path / "theirs.step") == [0.5]  # the user's own tolerance still holds


@pytest.mark.parametrize(
    ("design", "keys"), [("litvin-9x33", {}), ("elliptical-25", {}), ("cosine-10x15", {"rack_teeth": 4})]
)
def test_a_3mf_is_built_in_the_positive_octant_and_keeps_the_members_frame(exported, design, keys):
    folder = exported(design, keys, "3mf,stl")
    for name in ["pinion", "gear", "rack"] if keys else ["pinion", "gear"]:
        bounds, built = (trimesh.load_mesh(folder / f"{name}.{suffix}").bounds for suffix in ("stl", "3mf"))
        assert built[0].min() >= 0
        assert built[0, 2] == approx(0, abs=1e-9)  # on the bed
        assert np.ptp(built, axis=0) == approx(np.ptp(bounds, axis=0), abs=1e-4)
        model = ElementTree.fromstring(zipfile.ZipFile(folder / f"{name}.3mf").read("3D/3dmodel.model"))
        stored = np.array([[float(vertex.get(axis)) for axis in "xyz"] for vertex in model.iterfind(".//{*}vertex")])
        assert np.array([stored.min(axis=0), stored.max(axis=0)]) == approx(bounds, abs=1e-4)

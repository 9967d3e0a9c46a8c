"""Slips after the patches were proved: in the solids, meshes and outlines, and in the files that hold them."""

import re
from dataclasses import replace

import numpy as np
import pytest

import gear3d
from gear3d.blanks.outline import Side
from gear3d.checks.proved import ProvedMember
from gear3d.solids.drawing import Arcs
from tests.slips import BOLTED, FIVE, HUB, KINDS, after, before, inject, more, refused_as_ours, sound_pair

SOLID, MESH = "solids.brep.make_solid", "trains.toothed_part.make_mesh"
STEP, ASSEMBLY = "writing.step_files.write_step", "writing.step_files.write_assembly"
SCENE, NOMINAL = "writing.mesh_files.scene_of", "writing.shop_files.nominal"
LOOPS = "solids.drawing.loops"


def thicker(surface):
    """Its first flank turned out by 5 µm or more."""
    rows, poles = surface.u.part(surface.numbers("flank")[0])[0], surface.poles.copy()
    poles[rows, :, 1] += 4 * FIVE
    return replace(surface, poles=poles)


def plugged(body):
    """With no bore and no bolt holes."""
    inward = [band for band in body.bands if all("corners" in vars(loop) for loop in band) and band[0].z < band[1].z]
    mouths = [loop for band in inward for loop in band]
    caps = [replace(cap, holes=[hole for hole in cap.holes if hole not in mouths]) for cap in body.caps]
    return replace(body, bands=[band for band in body.bands if band not in inward], caps=caps, set_screw=None)


def moved(factors=1.0, shift=0.0):
    return lambda mesh: mesh._replace(vertices=mesh.vertices * factors + shift)


def flipped(mesh):
    return mesh._replace(faces=mesh.faces[:, ::-1])


def mirrored(mesh):
    return flipped(moved([1, -1, 1])(mesh))


def first(change):
    """A change to the first argument."""
    return lambda argument, *rest: (change(argument), *rest)


def rewritten(target, old, new):
    """A fault: a writer's file has one pattern in the place of another."""

    def spoil(write):
        def spoilt(content, path, *rest):
            write(content, path, *rest)
            text, count = re.subn(old, new, path.read_text())
            assert count
            path.write_text(text)

        return spoilt

    return target, spoil


def inside_out(solid):
    return type(solid)(solid.wrapped.Reversed())


def bulging(factor):
    return lambda loops: [Arcs(corners, factor * bulges) for corners, bulges in loops]


def scaled_loops(factor):
    return lambda loops: [Arcs(factor * corners, bulges) for corners, bulges in loops]


def swapped(poses):
    return dict(zip(poses, reversed(poses.values()), strict=True))


def shorter(section):
    return [Side(*(place.real + 0.99j * place.imag for place in side[:2])) for side in section]


# By name: the format, the slip, and what the refusal says.
SLIPS = {
    "solid, other hand": ("step", after(SOLID, lambda solid: solid.mirror("XZ")), "off the proved part"),
    "solid, scaled": ("step", after(SOLID, lambda solid: solid.scale(1.0005)), "off the proved part"),
    "solid, raised": ("step", before(SOLID, lambda s, body, m: (s, more(body, lift=FIVE), m)), "short of"),
    "solid, thick teeth": ("step", before(SOLID, first(thicker)), "off the proved part"),
    "solid, no bore": ("step", before(SOLID, lambda s, body, m: (s, plugged(body), m)), "misses a corner"),
    "solid, inside out": ("step", after(SOLID, inside_out), "volume of -"),
    "solid, open": ("step", before("solids.topology.enclosed_by", lambda faces: (faces[1:],)), "not closed"),
    "STEP, other hand": ("step", before(STEP, first(lambda solid: solid.mirror("XZ"))), "off the proved solid"),
    "STEP, metres": ("step", rewritten(STEP, r"\.MILLI\.", "$"), "millimetres"),
    "pair.step, poses": ("step", before(ASSEMBLY, first(swapped)), "does not place"),
    "blank, short": ("blank", after("trains.toothed_part.turned_section", shorter), "turned blank"),
    "blank, scaled": ("blank", after("writing.step_files.make_turned", lambda s: s.scale(1.001)), "off its section"),
    "mesh, other hand": ("stl", after(MESH, mirrored), "off the proved part"),
    "mesh, scaled": ("stl", after(MESH, moved(1.002)), "off the proved part"),
    "mesh, raised": ("stl", after(MESH, moved(shift=[0, 0, 4 * FIVE])), "short of"),
    "mesh, thick teeth": ("stl", before(MESH, first(thicker)), "off the proved part"),
    "mesh, no bore": ("stl", before(MESH, lambda s, cone, body, t: (s, cone, plugged(body), t)), "misses a corner"),
    "mesh, coarse": ("stl", before(MESH, lambda s, cone, body, t: (s, cone, body, 10 * t)), "off the proved part"),
    "mesh, inside out": ("stl", after(MESH, flipped), "volume of -"),
    "mesh, open": ("stl", after(MESH, lambda mesh: mesh._replace(faces=mesh.faces[1:])), "not closed"),
    "STL, inches": ("stl", before("writing.mesh_files.write_stl", first(moved(1 / 25.4))), "off the proved mesh"),
    "STL, inside out": ("stl", before("writing.mesh_files.write_stl", first(flipped)), "off the proved mesh"),
    "3MF, other hand": ("3mf", before("writing.mesh_files.write_3mf", first(mirrored)), "off the proved mesh"),
    "GLB, poses": ("glb", after(SCENE, lambda s: replace(s, poses=s.poses[::-1])), "does not place"),
    "grid, raised": ("grid", before(NOMINAL, first(lambda s: s.lifted(0.05))), "off the proved part"),
}
OUTLINE_SLIPS = {
    "outline, other hand": ("dxf", after(LOOPS, lambda loops: [Arcs(c.conj(), -b) for c, b in loops]), "off the"),
    "outline, scaled": ("dxf", after(LOOPS, scaled_loops(1.0005)), "off the proved part"),
    "outline, no bore": ("svg", after(LOOPS, lambda loops: loops[:1]), "closed loops"),
    "outline, mid-face": ("svg", before(LOOPS, lambda surface, body, _: (surface, body, 0.5)), "off the proved part"),
    "DXF, arcs": ("dxf", before("solids.drawing.write_dxf", first(bulging(-1))), "off the proved part"),
    "DXF, inches": ("dxf", rewritten("solids.drawing.write_dxf", r"(\$INSUNITS\s+70\s+)4", r"\g<1>1"), "millimetres"),
    "SVG, arcs": ("svg", before("solids.drawing.write_svg", first(bulging(0))), "off the proved part"),
    "SVG, pixels": ("svg", rewritten("solids.drawing.write_svg", 'mm"', '"'), "millimetres"),
}


def forget_shapes(pair):
    for part in pair._built.train.parts.values():
        part._meshes.clear()
        vars(part).pop("turned_section", None)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_slip_in_a_shape_or_a_file_is_our_fault_and_writes_nothing(monkeypatch, tmp_path, kind):
    pair = sound_pair(kind)
    slips = SLIPS | (OUTLINE_SLIPS if pair.gear._part.has_outline else {})
    for name, (format, slip, message) in slips.items():
        forget_shapes(pair)
        with monkeypatch.context() as patch:
            inject(patch, slip)
            print(name)  # shown if it fails
            refused_as_ours(message, lambda format=format: pair.export(tmp_path / "out", format))
        assert not list(tmp_path.iterdir())
    forget_shapes(pair)


def test_a_slip_in_a_late_format_leaves_the_earlier_files_as_they_were(monkeypatch, tmp_path):
    pair = sound_pair("cylindrical")
    earlier = {path: path.read_bytes() for path in sound_pair("crossed").export(tmp_path, "stl")}
    inject(monkeypatch, OUTLINE_SLIPS["SVG, arcs"][1])
    refused_as_ours("SVG outline", lambda: pair.export(tmp_path, "stl,svg"))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_a_finished_solid_is_not_passed_as_the_roughed_one(monkeypatch, tmp_path):
    pair = gear3d.Cylindrical(teeth=12, module=2, gear={"stock": 0.1}).build()
    monkeypatch.setattr(
        "gear3d.trains.toothed_part.ToothedPart.solid", lambda part, rough=False, solid=pair.gear.solid: solid
    )
    refused_as_ours("roughed solid has a vertex 0.[01]", lambda: pair.export(tmp_path, "step"))


def test_poses_that_leave_out_a_members_lift_are_our_fault(monkeypatch):
    monkeypatch.setattr("gear3d.trains.train.translation", lambda z: np.eye(4))
    refused_as_ours("poses", KINDS["bevel"]().build)


@pytest.mark.parametrize(
    "design",
    [
        gear3d.Cylindrical(teeth=14, module=2, gear=HUB),
        gear3d.Cylindrical(teeth=24, module=1, internal=True, gear={"chamfer": 0.2}),
        gear3d.Bevel(teeth=(10, 16), module=4, gear=BOLTED | {"bore_shape": "hexagon"}),
    ],
    ids=["set screw", "ring", "bevel"],
)
def test_the_proved_volume_is_that_of_a_fine_mesh_by_an_outside_reader(design):
    gear = design.build().gear
    mesh = gear.meshed(2e-4)
    proved = ProvedMember("gear", gear._part.surface, gear._part.body)
    assert proved.volume == pytest.approx(mesh.volume, abs=2e-4 * mesh.area)


def test_points_where_a_face_gears_fillet_nearly_folds_are_found_on_it():
    keys = {"teeth": (33, 161), "module": 23.096, "shaft_angle": 106.2, "helix_angle": 14.3, "pressure_angle": 34.329}
    part = gear3d.Face(**keys).build().gear._part
    points = part.surface.grid(part.surface.u.subdivided(100), np.array([0.0, 0.005, 0.02])).reshape(-1, 3)
    assert part.proved.off_edges(points + np.array([0, 0, part.body.lift]), 1e-4).max() <= 1e-4

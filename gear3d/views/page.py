"""report.html: one file, which needs no network."""

import base64
import html
import json
import zlib
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from gear3d.contact.projector import SurfaceProjector
from gear3d.designs.files import KINDS, kind_in
from gear3d.designs.table import INCH, field_of, flattened, units_for
from gear3d.loaded.analysis import LoadedCycle
from gear3d.names import PairMember
from gear3d.numerics import TAU, Array, dot
from gear3d.severity import LABELS, Severity
from gear3d.solids.mesh import Mesh
from gear3d.trains.train import Train
from gear3d.views.cells import Rows
from gear3d.views.load_plots import load_plots
from gear3d.views.motion import motion_plots
from gear3d.views.plots import contact_plots
from gear3d.views.pressure import bands, paint
from gear3d.views.scan import dots, wear_plot
from gear3d.views.scene import Scene, camera
from gear3d.views.sheet import load_tables, module_label, sheet
from gear3d.views.units import Units
from gear3d.views.verdict import verdict

_LAW_ENTRIES = 721  # in the table of a changing ratio: every half degree of a whole turn
_FASTEST = 0.8  # radians a second, at which the input is seen to turn
_CREASE = 0.85  # the cosine between two faces' normals, under which their edge is drawn


def _table(rows: Rows) -> str:
    def cells(tag: str, row: tuple[str, ...]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"

    return f"<table>{cells('th', rows[0])}{''.join(cells('td', row) for row in rows[1:])}</table>"


def _warnings(report: dict[str, Any], severity: Severity) -> str:
    """The report's warnings of one rank, as items of a list."""
    return "".join(
        f'<li class="{severity}"><b>{LABELS[severity]}:</b> {html.escape(warning)}</li>'
        for warning, rank in zip(report["warnings"], report["severities"], strict=True)
        if rank == severity
    )


def _verdict(report: dict[str, Any]) -> str:
    """The verdict, with any failures under it, so that they are read before the pair is seen to turn."""
    severity, outcome, scope = verdict(report)
    failures = _warnings(report, Severity.FAILURE)
    return (
        f'<div id="verdict" class="{severity or "sound"}"><strong>{html.escape(outcome)}</strong>'
        f"<ul>{failures}</ul><span>{html.escape(scope)}</span></div>"
    )


def _creases(points: Array, normals: Array, faces: Array) -> Array:
    """The pairs of vertices (k, 2) along which two faces meet at an angle. Points, normals (n, 3); faces (m, 3)."""
    edges = np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1).reshape(-1, 2)
    _, places = np.unique(points, axis=0, return_inverse=True)
    # Sorted by the places of its ends, an edge lies beside its twin, which runs the other way.
    ends = np.sort(places[edges], axis=1)
    pairs = edges[np.lexsort(ends.T)].reshape(-1, 2, 2)
    edge = pairs[:, 0]
    twin = pairs[:, 1]
    return edge[dot(normals[edge[:, 0]], normals[twin[:, 1]]) < _CREASE]


def _packed(array: Array) -> str:
    """The bytes of an array of any shape, as `unpack` in viewer.js reads them."""
    return base64.b64encode(zlib.compress(array.tobytes(), 4)).decode()


def _member(mesh: Mesh, lift: float, colour: tuple[float, ...]) -> dict[str, Any]:
    """Pack one member's triangles for the viewer, in the frame of its teeth."""
    points, normals, faces = mesh.shaded()
    return {
        "vertices": _packed(np.hstack([points - [0, 0, lift], normals]).astype("<f4")),
        "indices": _packed(np.append(faces, _creases(points, normals, faces)).astype("<u4")),
        "colour": colour,
        "corners": faces.size,
    }


def _joints(train: Train, name: str | None, input_angles: Array) -> list[dict[str, Any]]:
    """List the joints from the ground to an instance, each with its turn and slide at the input's angles (n,)."""
    if name is None:
        return []
    joint = train.joints[name]
    at_rest = np.zeros_like(input_angles)
    tables = {
        "frame": joint.frame.T.ravel().tolist(),
        "turn": (joint.turn(input_angles) if joint.turn else at_rest).tolist(),
        "slide": (joint.slide(input_angles) if joint.slide else at_rest).tolist(),
        "direction": joint.direction,
    }
    return [*_joints(train, joint.carrier, input_angles), tables]


def _swing(train: Train) -> tuple[float, float] | None:
    """Return the input's angles between which sectors or a rack stay in mesh; None if it can turn on."""
    if train.sweep is not None:
        return 0.0, train.sweep
    if not train.rack_meshes:
        return None
    first, last = train.rack_meshes[0].motion.stroke
    return min(first, 0.0), max(last, 0.0)


def _model(scene: Scene, train: Train) -> dict[str, Any]:
    """Gather what the viewer needs: each member's triangles, and its joints' laws as tables over one cycle."""
    assembly = train.meshes[0].pairing.assembly if train.meshes else None
    cycle = assembly.cycle if assembly else TAU
    has_constant_ratio = assembly is None or assembly.passes == 1
    input_angles = np.linspace(0, cycle, 2 if has_constant_ratio else _LAW_ENTRIES)
    members = []
    for (name, part), mesh, colour in zip(train.instances.items(), scene.meshes.values(), scene.colours, strict=True):
        members.append(_member(mesh, part.lift, colour) | {"joints": _joints(train, name, input_angles)})
    teeth_per_second = 1 if has_constant_ratio else 1.5
    first = next(iter(train.parts.values()))
    points = np.vstack(scene.points)
    eye = camera(*scene.heading)
    seen = points @ eye.T
    centre = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ eye
    return {
        "members": members,
        "cycle": cycle,
        "closed": train.sweep is None,
        "swing": _swing(train),
        "speed": min(2 * np.pi / first.figures["teeth"] * teeth_per_second, _FASTEST) if train.gear_parts else 0,
        "heading": scene.heading,
        "close_heading": scene.close_heading,
        "centre": centre.tolist(),
        "size": np.ptp(seen, axis=0).tolist(),
        "radius": float(np.linalg.norm(points - centre, axis=1).max()),
        "focus": scene.focus.tolist(),
        "module": scene.module,
    }


def _pressure(loaded: LoadedCycle, start: float) -> dict[str, Any]:
    """Pack the pressures for the viewer. The teeth begin to drive at the time `start`."""
    steps = bands(loaded)
    return {
        "paint": [_packed(paint(loaded, member).astype("<f4")) for member in PairMember],
        "repeats": [projector.surface.repeats for projector in loaded.cycle.projectors],
        "bands": _packed(np.concatenate(steps).astype("<f4")),
        "firsts": np.cumsum([0, *map(len, steps)]).tolist(),
        "start": start,
        "stride": loaded.even.cycle.stride,
    }


def _under_load(report: dict[str, Any]) -> str:
    if not (tables := [_table(rows) for rows in load_tables(report)]):
        return ""
    factors = f"<details><summary>Every factor</summary>{tables.pop()}</details>" if report["rating"]["method"] else ""
    figures = "".join(f"<figure>{svg}</figure>" for svg in (load_plots(report) if report["loaded"] else []))
    columns = "".join(
        f"<div>{''.join(half)}</div>" for half in (tables[: len(tables) // 2], tables[len(tables) // 2 :])
    )
    return f'<h2>Under load</h2>{figures}<div class="sheet">{columns}</div>{factors}'


def _description(design: dict[str, Any], train: Train) -> str:
    """Say what a design is, such as "Face-milled hypoid pair, 13/42"."""
    if not train.gear_parts:
        return f"Rack, {design['teeth']} teeth"
    kind = "hypoid" if design["kind"] == "bevel" and design["offset"] else design["kind"]
    teeth = "/".join(str(part.figures["teeth"]) for part in train.gear_parts)
    what = f"pair, {teeth}" if train.meshes else f"gear, {teeth} teeth"
    rack = ", with a rack" if train.rack_meshes else ""
    return f"{design.get('method') or ''} {kind} {what}{rack}".strip().capitalize()


def _in_inches(value: Any) -> Any:
    """Convert the value of a key in mm: a number, a list of them, or a formula that was typed in inches."""
    if isinstance(value, list):
        return [_in_inches(item) for item in value]
    if isinstance(value, str):
        return value.removeprefix(f"{INCH}*")
    return float(f"{value / INCH:.10g}")


def _keys(design: dict[str, Any], units: Units) -> Rows:
    """List the keys as they were built, in the design's own units."""
    keys = {name: value for name, value in flattened(design).items() if value is not None}
    if units.is_inch and design["kind"] in KINDS:  # else the units of its keys are not known
        model = kind_in(design)
        lengths = [name for name, value in keys.items() if "mm" in units_for(field_of(model, name), value)]
        keys |= {name: _in_inches(keys[name]) for name in lengths} | {"units": "inch"}
    return [(name, value if isinstance(value, str) else json.dumps(value)) for name, value in keys.items()]


def page(
    report: dict[str, Any],
    scene: Scene,
    train: Train,
    loaded: LoadedCycle | None,
    scan: tuple[PairMember, SurfaceProjector, Array] | None,
) -> str:
    """Make report.html. `scan` is a member that was rebuilt from one, with some of its points (n, 3)."""
    source = files("gear3d.views")
    design = report["design"]
    units = Units.of(report)
    description = _description(design, train)
    subtitle = f"{module_label(report).capitalize()} {design['module']:.5g} mm."
    if units.is_inch:
        subtitle = f"Diametral pitch {units.size / design['module']:.5g}. Lengths are in inches."
    if design["name"]:
        subtitle = f"{description}. {subtitle}"
    members, pair, *others = sheet(report)
    model = _model(scene, train.shown)
    # The bands of pressure lie where the pair was analysed, and a gear may have made way for a rack.
    if loaded and all(joint is train.joints[name] for name, joint in train.shown.joints.items()):
        model["pressure"] = _pressure(loaded, float(np.radians(report["loaded"]["pinion_angle"][0])))
    plots = contact_plots(report) if train.meshes else {}
    if "motion" in report:
        plots = {"The motion": motion_plots(report, train.meshes[0].pairing.assembly)} | plots
    if scan:
        vertices, reach = dots(*scan[1:])
        model["scan"] = {
            "member": int(scan[0]),
            "dots": _packed(vertices.astype("<f4")),
            "reach": f"{units.value(1000 * reach):.3g} {units.fine}",
        }
        plots = {"Wear": wear_plot(report["scan_wear"], units)} | plots
    return Template((source / "page.html").read_text("utf-8")).substitute(
        title=html.escape(design["name"] or description),
        subtitle=html.escape(subtitle),
        verdict=_verdict(report),
        warnings=_warnings(report, Severity.CAUTION) + _warnings(report, Severity.NOTE),
        dimensions=_table(members) + _table(pair),
        tables="".join(map(_table, others[::-1])),
        plots="".join(f"<h2>{heading}</h2><figure>{svg}</figure>" for heading, svg in plots.items()),
        design=_table([("key", "value"), *_keys(design, units)]),
        load=_under_load(report),
        model=json.dumps(model),
        viewer=(source / "viewer.js").read_text("utf-8"),
        readout=(source / "readout.js").read_text("utf-8") if plots else "",
    )

"""The STEP files of a train. Each solid is checked before it is written, and each file after. It needs the kernel."""

from pathlib import Path

import numpy as np
from cadquery import Solid

from gear3d.checks.files import check_poses, check_step_file
from gear3d.checks.proved import ProvedMember
from gear3d.checks.shapes import check_shape, check_turned
from gear3d.solids.brep import make_turned
from gear3d.solids.brep_measures import measure_solid
from gear3d.solids.measures import Measures
from gear3d.solids.readback import StepFile
from gear3d.solids.step import write_step
from gear3d.solids.step_assembly import write_assembly
from gear3d.trains.train import Train


def write_solids(train: Train, folder: Path) -> None:
    """Write each part, its roughed solid if it has stock, and the gears in mesh."""
    measures = {}
    for name, part in train.parts.items():
        measures[name] = _write_part(part.solid(), "solid", part.proved, folder / f"{name}.step")
        if part.stock:
            roughed = ProvedMember(name, part.roughed, part.body)
            _write_part(part.solid(rough=True), "roughed solid", roughed, folder / f"{name}-rough.step")
    if len(train.instances) > 1:
        shown = dict.fromkeys(part.name for part in train.shown.instances.values())
        _write_in_mesh(train, [measures[name] for name in shown], folder / "pair.step")


def write_blanks(train: Train, folder: Path) -> None:
    """Write each gear as the lathe leaves it."""
    for part in train.gear_parts:
        solid = make_turned(part.turned_section)
        measures = measure_solid(solid)
        check_turned(part.proved, part.blank, part.turned_section, measures)
        _write_and_read_back(solid, measures, folder / f"{part.name}-blank.step")


def _write_part(solid: Solid, noun: str, proved: ProvedMember, path: Path) -> Measures:
    """Hold a solid against the proved shape, and write it. Messages call it by the `noun`."""
    measures = measure_solid(solid)
    check_shape(proved, noun, measures)
    _write_and_read_back(solid, measures, path)
    return measures


def _write_and_read_back(solid: Solid, measures: Measures, path: Path) -> None:
    write_step(solid, path)
    check_step_file(path, StepFile(path), measures.vertices, measures.face_count)


def _write_in_mesh(train: Train, parts: list[Measures], path: Path) -> None:
    """Join the parts' own files, which lie beside `path`, into one assembly."""
    poses = train.shown_poses()
    write_assembly(poses, path, {name: part.name for name, part in train.shown.instances.items()})
    written = StepFile(path)
    vertices = np.vstack([part.vertices for part in parts])
    check_step_file(path, written, vertices, sum(part.face_count for part in parts))
    check_poses(path, written.poses, poses)

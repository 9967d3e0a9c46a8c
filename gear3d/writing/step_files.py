"""The STEP files of a train. Each solid is checked before it is written, and each file after. It needs the kernel."""

from pathlib import Path

import numpy as np
from cadquery import Solid

from gear3d.checks.files import check_poses, check_step_file
from gear3d.checks.shapes import check_shape, check_turned, check_turned_section
from gear3d.kinematics.se3 import inverse
from gear3d.solids.brep import make_turned
from gear3d.solids.brep_measures import measure_solid
from gear3d.solids.measures import Measures
from gear3d.solids.readback import StepFile
from gear3d.solids.step import write_step
from gear3d.solids.step_assembly import write_assembly
from gear3d.teeth.turning import moved_along_axis
from gear3d.trains.compound_gear import CompoundGear
from gear3d.trains.part import Part
from gear3d.trains.toothed_part import ToothedPart
from gear3d.trains.train import Train


def write_solids(train: Train, folder: Path) -> None:
    """Write each part, its roughed solid if it has stock, and the parts in mesh."""
    measures = {}
    for part in train.parts.values():
        measures[part] = write_solid(part, folder / f"{part.stem}.step")
    for part in train.parts.values():
        if isinstance(part, ToothedPart | CompoundGear) and part.stock:
            roughed = part.solid(rough=True)
            roughed_measures = measure_solid(roughed)
            check_shape(part.proved_rough, "roughed solid", roughed_measures)
            _write_and_read_back(roughed, roughed_measures, folder / f"{part.stem}-rough.step", f"{part.label}-rough")
    if len(train.instances) > 1:
        _write_in_mesh(train, measures, folder / f"{train.name}.step")


def write_blanks(train: Train, folder: Path) -> None:
    """Write each gear as the lathe leaves it."""
    for part in train.parts.values():
        if part.is_rack or not isinstance(part, ToothedPart | CompoundGear):
            continue
        section = part.turned_section
        solid = make_turned(section)
        measures = measure_solid(solid)
        if isinstance(part, CompoundGear):
            lower, upper = part.proved.halves
            check_turned(lower, part.lower.blank, section, measures)
            check_turned_section(upper, part.upper.blank, moved_along_axis(section, inverse(part.upper_pose)))
        else:
            check_turned(part.proved, part.blank, section, measures)
        _write_and_read_back(solid, measures, folder / f"{part.stem}-blank.step", f"{part.label}-blank")


def write_solid(part: Part, path: Path) -> Measures:
    """Hold a part's solid against the proved shape, and write it."""
    solid = part.solid()
    measures = measure_solid(solid)
    part.check("solid", measures)
    _write_and_read_back(solid, measures, path, part.label)
    return measures


def _write_and_read_back(solid: Solid, measures: Measures, path: Path, name: str) -> None:
    write_step(solid, path, name)
    check_step_file(path, StepFile(path), measures.vertices, measures.face_count)


def _write_in_mesh(train: Train, measures: dict[Part, Measures], path: Path) -> None:
    """Join the parts' own files, which lie beside `path`, into one assembly."""
    parts = train.shown_parts()
    poses = train.shown_poses()
    write_assembly(poses, path, {label: path.with_name(f"{part.stem}.step") for label, part in parts.items()})
    written = StepFile(path)
    distinct = [measures[part] for part in dict.fromkeys(parts.values())]
    vertices = np.vstack([solid.vertices for solid in distinct])
    check_step_file(path, written, vertices, sum(solid.face_count for solid in distinct))
    check_poses(path, written.poses, poses)

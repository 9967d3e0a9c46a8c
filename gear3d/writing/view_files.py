"""The files to look at: a picture, and the page. Their libraries load on first use."""

from pathlib import Path

from gear3d.severity import with_ranks
from gear3d.trains.train import Train
from gear3d.views.scene import Scene, part_colours
from gear3d.writing.contents import Contents, Options

# The page's meshes are coarser than a printer's, so that it stays small.
_PAGE_CHORD = 0.05  # mm
_PAGE_CHORDS_PER_MODULE = 150


def scene_of(train: Train, tolerance: float | None) -> Scene:
    """Mesh the parts of a train, and place them."""
    meshes = {label: part.mesh(tolerance) for label, part in train.shown_parts().items()}
    colours = [part_colours(train)[part.name] for part in train.shown_parts().values()]
    return Scene(meshes, list(train.shown_poses().values()), _module(train), colours, not train.gear_parts)


def page_of(contents: Contents, tolerance: float | None = None) -> str:
    """Make report.html. The contents of a pair or a set must have been analysed."""
    from gear3d.views.page import page

    train = contents.train
    scene = scene_of(train, tolerance or min(_PAGE_CHORD, _module(train) / _PAGE_CHORDS_PER_MODULE))
    scans = [
        (member, train.toothed_parts[member.label].projector, points) for member, points in contents.scanned.items()
    ]
    load = contents.analysis.load if contents.analysis else None
    return page(with_ranks(contents.report), scene, train, load.cycle if load else None, scans[0] if scans else None)


def write_page(contents: Contents, folder: Path, options: Options) -> None:
    """Write report.html."""
    (folder / "report.html").write_text(page_of(contents, options.tolerance), "utf-8", errors="xmlcharrefreplace")


def write_picture(train: Train, path: Path, options: Options) -> None:
    """Write a picture of the parts in mesh, as a PNG."""
    from gear3d.views.picture import picture
    from gear3d.views.shots import shots_of

    scene = scene_of(train, options.tolerance)
    picture(scene, shots_of(scene, train.shown)).save(path)


def _module(train: Train) -> float:
    return min(part.module for part in train.parts.values())

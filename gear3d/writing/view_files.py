"""The files to look at: a picture, the page, and each part's drawing. Their libraries load on first use."""

from pathlib import Path

from gear3d.severity import with_ranks
from gear3d.trains.train import Train
from gear3d.views.scene import Scene
from gear3d.writing.contents import Contents, Options

# The page's meshes are coarser than a printer's, so that it stays small.
_PAGE_CHORD = 0.05  # mm
_PAGE_CHORDS_PER_MODULE = 150


def scene_of(train: Train, tolerance: float | None) -> Scene:
    """Mesh the gears of a train, and place them."""
    meshes = {name: part.mesh(tolerance) for name, part in train.shown.instances.items()}
    return Scene(meshes, list(train.shown_poses().values()), _module(train))


def page_of(contents: Contents, tolerance: float | None = None) -> str:
    """Make report.html, from contents that have been analysed."""
    from gear3d.views.page import page

    train = contents.train
    assert contents.analysis is not None
    mates = train.mates(train.meshes[0])
    scene = scene_of(train, tolerance or min(_PAGE_CHORD, _module(train) / _PAGE_CHORDS_PER_MODULE))
    scans = [(member, mates[member].projector, points) for member, points in contents.scanned.items()]
    load = contents.analysis.load
    return page(with_ranks(contents.report), scene, train, load.cycle if load else None, scans[0] if scans else None)


def write_page(contents: Contents, folder: Path, options: Options) -> None:
    """Write report.html."""
    (folder / "report.html").write_text(page_of(contents, options.tolerance), "utf-8", errors="xmlcharrefreplace")


def write_picture(contents: Contents, folder: Path, options: Options) -> None:
    """Write a picture of the gears in mesh."""
    from gear3d.views.picture import picture

    picture(scene_of(contents.train, options.tolerance)).save(folder / "pair.png")


def write_drawings(contents: Contents, folder: Path, options: Options) -> None:
    """Write each part's drawing as a PDF."""
    from gear3d.views.shop_drawing import write_drawing
    from gear3d.writing.drawings import subject_of

    for name, part in contents.train.parts.items():
        write_drawing(subject_of(contents, part), folder / f"{name}.pdf")


def _module(train: Train) -> float:
    return next(iter(train.parts.values())).blank.module

"""The groove between the halves of a herringbone, in which a hob or a shaper runs out.

toe  ______        ______  heel
    |      |      |      |   tips
    |- - - |      |- - - |   root
    |      '------'      |   floor
"""

from dataclasses import replace

import numpy as np

from gear3d.blanks.body import Band, Body, Cap, End, HerringboneGroove
from gear3d.blanks.joining import joined
from gear3d.blanks.outline import Outline

UNDER_ROOT = 0.25  # modules, from the deepest root to the floor


def groove_between(sides: tuple[End, End], module: float, is_ring: bool) -> HerringboneGroove:
    """Make the groove that a lathe leaves between two sections of a gear's teeth."""
    radii = np.concatenate([side.radii for side in sides])
    floor = radii.max() + UNDER_ROOT * module if is_ring else radii.min() - UNDER_ROOT * module
    return HerringboneGroove(sides, float(floor), is_flat=False)


def hollowed(end: End, groove: HerringboneGroove | None) -> End:
    """Tell an edge of the teeth how much deeper a groove lies, so that bore, holes and rim keep clear of that."""
    if groove is None or groove.is_flat:
        return end
    return replace(end, hollow=max(end.radii.min() - groove.floor, groove.floor - end.radii.max(), 0.0))


def with_groove(body: Body, groove: HerringboneGroove, width: float) -> Body:
    """Give a body its groove, and the report its sizes. A rack's floor is measured from the pitch line."""
    floor = {"depth": -groove.floor} if groove.is_flat else {"diameter": 2 * groove.floor}
    figures = {"herringbone_groove": {"width": width, **floor}}
    return replace(body, groove=groove, figures=body.figures | figures)


def groove_faces(groove: HerringboneGroove | None) -> tuple[list[Band], list[Cap]]:
    """Return a groove's round floor, and its two sides. A rack's floor shares its teeth's edges, and is made there."""
    if groove is None:
        return [], []
    first, last = groove.sides
    if groove.is_flat:
        return [], [Cap(first.z, first.z < last.z, first), Cap(last.z, last.z < first.z, last)]
    faces = joined([first, *(Outline.from_circle(side.z, groove.floor) for side in groove.sides), last])
    return faces.bands, faces.caps

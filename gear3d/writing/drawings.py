"""What a part's drawing shows of it."""

import numpy as np

from gear3d.teeth.calipers import chord
from gear3d.teeth.turning import root_line, tip_line
from gear3d.trains.part import Part
from gear3d.views.shop_drawing import Meridian, Subject
from gear3d.writing.contents import Contents

_CHORD_PER_DIAMETER = 1 / 8000  # under a line's width on the paper
_CHORDS_PER_MODULE = 40
_TIP_LINE_POINTS = 16


def subject_of(contents: Contents, part: Part) -> Subject:
    """Gather a part's mesh and its axial section. A point of that section is r + iz, with the back on z = 0."""
    surface = part.surface
    blank = part.blank
    diameter = 2 * np.abs(surface.poles[..., :2]).max()
    mesh = part.mesh(min(_CHORD_PER_DIAMETER * diameter, blank.module / _CHORDS_PER_MODULE))
    if part.is_rack:  # it has no axial section
        return Subject(part.name, contents.report, mesh, None, (), None)

    lift = 1j * part.body.lift
    corners = np.array([side.start for side in part.turned_section])
    meridian = Meridian(corners, tip_line(surface, blank, _TIP_LINE_POINTS) + lift, None, None)
    tooth = None
    if surface.teeth == 1 and surface.closed:  # all teeth are alike, so the roots and the pitch surface are turned
        radii, heights = blank.cone.meridian(np.array([blank.toe, blank.heel]), 0.0)
        meridian = meridian._replace(roots=root_line(surface, blank) + lift, pitch=radii + 1j * heights + lift)
        tooth = chord(surface, blank, part.mean_section)
    set_screw_mouth = None
    if part.keys and part.body.set_screw:
        set_screw_mouth = part.keys["hub"]["diameter"] / 2 + 1j * part.body.set_screw.z + lift
    return Subject(part.name, contents.report, mesh, meridian, tooth.pressure_angles if tooth else (), set_screw_mouth)

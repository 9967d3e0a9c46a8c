"""What the drawing of a compound gear has beside those of its two gears: the neck, and the timing of their teeth."""

from collections.abc import Iterator

import numpy as np

from gear3d.blanks.outline import Side
from gear3d.drawings.datums import Datums, radial_runouts, runouts
from gear3d.drawings.leaders import Tolerance
from gear3d.drawings.placed import Placed
from gear3d.drawings.profile import Profile, is_flat, mirrored
from gear3d.drawings.sizes import Size, between, diameter, point
from gear3d.drawings.turned_sizes import Sizes, turned_sizes
from gear3d.kinematics.se3 import transform
from gear3d.numerics import plan
from gear3d.tolerances import LIMIT
from gear3d.trains.compound_gear import CompoundGear
from gear3d.views.gear_data import Row


def _neck(whole: Profile) -> Side:
    part = whole.subject.part
    assert isinstance(part, CompoundGear)
    foot, head = (complex(loop.z + part.lift, loop.radius) for loop in part.body.neck)
    return Side(foot, head)


def compound_sizes(whole: Profile, gears: list[Placed], datums: Datums) -> Sizes:
    """Give each gear the sizes that it would have by itself. The neck joins the two."""

    def level(z: float) -> Side:
        corner = min((side.start for side in whole.sides), key=lambda place: abs(place.real - z))
        return mirrored(whole.face_at(z) or point(corner))

    def under(first: float, last: float, is_reference: bool = False) -> Size:
        return between(level(first), level(last), side=-1, is_reference=is_reference)

    foot, head, *_ = _neck(whole)
    sizes = Sizes([], [], [under(foot.real, head.real), under(0.0, whole.extent.real, is_reference=True)])
    for gear, own_datums in zip(gears, (datums, Datums([], None)), strict=True):
        for gathered, own in zip(sizes, turned_sizes(gear.profile, own_datums), strict=True):
            gathered += (gear.size(size) for size in own if not (size.is_reference and size.along == 1))
    sizes.diameters.append(diameter(foot.imag, min(foot.real, head.real), max(foot.real, head.real)))
    sizes.diameters.sort(key=lambda size: (not (size.stays and size.datum), size.value))
    sizes.lengths.sort(key=lambda size: size.value)
    return sizes


def compound_runouts(whole: Profile, gears: list[Placed], datums: Datums) -> Iterator[Tolerance]:
    """Yield the runouts of both gears, to the lower's datums. No frame points at what the neck covers."""
    foot = _neck(whole).start

    def beside_neck(face: Side) -> Side:
        if not is_flat(face) or abs(face.start.real - foot.real) > LIMIT:
            return face
        start, end = (complex(end.real, np.copysign(max(abs(end.imag), foot.imag), end.imag)) for end in face[:2])
        return Side(start, end)

    lower, upper = gears
    of_upper = radial_runouts(upper.profile, datums, []) if datums.seats else ()
    for gear, tolerances in ((lower, runouts(lower.profile, datums)), (upper, of_upper)):
        for tolerance in tolerances:
            yield tolerance._replace(faces=[beside_neck(gear.side(face)) for face in tolerance.faces])


def timing_rows(part: CompoundGear) -> list[Row]:
    """Give the angle from +X to the middle of each gear's nearest tooth, at the end of its teeth beside the neck."""
    neck = np.mean([loop.z for loop in part.body.neck])
    rows = [("Angles from +X, seen from the front", "anticlockwise")]
    for gear, seat in part.gears:
        land = gear.surface.tips()[0][[0, -1]]
        corners = transform(seat, gear.surface.grid(land, np.array([0.0, 1.0])))  # (side, end, 3)
        first, last = plan(corners[:, np.argmin(np.abs(corners[0, :, 2] - neck))])
        middle = np.angle(first, deg=True) + np.angle(last / first, deg=True) / 2
        pitch = 360 / gear.figures["teeth"]
        nearest = pitch / 2 - round(pitch / 2 - middle, 6) % pitch
        rows.append((f"Middle of a tooth of z = {gear.figures['teeth']}, at the neck", f"{nearest:z.3f}°"))
    return rows

"""One gear of a compound gear, in its place on the drawing of the whole. Places are those of `profile.py`."""

from dataclasses import replace
from typing import NamedTuple

import shapely
from shapely.affinity import affine_transform

from gear3d.blanks.outline import Side
from gear3d.drawings.profile import Profile
from gear3d.drawings.sizes import Size
from gear3d.trains.compound_gear import CompoundGear


class Placed(NamedTuple):
    """A profile as it would be drawn by itself. Its methods bring what is on it to the drawing of the whole."""

    profile: Profile
    shift: float = 0.0  # of its back face
    way: int = 1  # -1 if it faces left

    def place(self, place: complex) -> complex:
        return self._vector(place) + self.shift

    def _vector(self, vector: complex) -> complex:
        return complex(self.way * vector.real, vector.imag)

    def side(self, side: Side) -> Side:
        start, end = (self.place(end) for end in side[:2][:: self.way])
        return Side(start, end, side.sweep, self.place(side.centre))

    def shape(self, shape: shapely.Geometry) -> shapely.Geometry:
        return affine_transform(shape, [self.way, 0, 0, 1, self.shift, 0])

    def size(self, size: Size) -> Size:
        is_mirrored = self.way < 0
        return replace(
            size,
            start=self.place(size.start),
            end=self.place(size.end),
            vertex=self.place(size.vertex),
            along=size.along.conjugate() if is_mirrored and size.along != 1j else size.along,
            slides=(self._vector(size.slides[0]), self._vector(size.slides[1])),
            side=size.side * (self.way if size.along == 1j else 1),
            normal=self._vector(size.normal),
            elsewhere=size.elsewhere and self.size(size.elsewhere),
        )


def placed_in(whole: Profile) -> list[Placed]:
    """List the two gears of a compound gear, the lower first. Any other part is listed by itself."""
    part = whole.subject.part
    if not isinstance(part, CompoundGear):
        return [Placed(whole)]
    placed = []
    for subject, (gear, seat) in zip(whole.subject.gears, part.gears, strict=True):
        way = round(seat[2, 2])
        placed.append(Placed(Profile(subject), float(part.lift + seat[2, 3] - way * gear.lift), way))
    return placed

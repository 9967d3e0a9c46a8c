"""Hold a rack's back, ends and holes to the keys of its table."""

from collections.abc import Iterator

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import Body
from gear3d.blanks.outline import Outline
from gear3d.checks.spec import Fault, Keys, RackBack
from gear3d.names import Role
from gear3d.numerics import Array
from gear3d.teeth.surface import ToothSurface

_ALONG = np.linspace(0, 1, 5)
_SECTIONS = np.linspace(0, 1, 5)


def _off(what: str, built: Array | float, wanted: Array | float) -> Fault:
    return Fault(float(np.abs(built - wanted).max(initial=0.0)), what)


def _height(keys: Keys, root: float, module: float) -> float:
    """Return the height that the keys give, or else the manual's default."""
    holes = keys["holes"]
    round_holes = (holes["from_back"] or holes["diameter"]) + holes["diameter"] if holes else 0.0
    return keys["height"] or root + max(3 * module, round_holes)


def _joint_faults(surface: ToothSurface, length: float) -> Iterator[Fault]:
    """Check that one end is the other, moved by the length; and that both lie in the middle of a slot."""
    *_, to_back, _, to_teeth = surface.numbers(Role.SIDE)
    left = surface.grid(to_back + _ALONG, _SECTIONS)
    right = surface.grid(to_teeth + _ALONG[::-1], _SECTIONS)
    yield _off("length", right - left, np.array([length, 0.0, 0.0]))
    yield _off("end", left[..., 0], left[0, :, 0])
    # Half of the root lies between each end and the nearest fillet.
    first_foot = np.argmin(surface.has_role(Role.ROOT))
    first, last = surface.grid(np.array([first_foot, surface.teeth * surface.per_tooth], float), _SECTIONS)
    yield _off("end", (right[0] - first)[:, 0], (last - left[0])[:, 0])
    yield _off("end", left[0, :, 1], last[:, 1])


def _hole_centres(holes: Keys, left: float, right: float, back: float, root: float) -> Array:
    """Return the centres x + iy (count,) that the keys give. The back and the root are at those y."""
    count = holes["count"]
    first = holes["first"]
    if first and not holes["spacing"]:
        x = np.linspace(left + first, right - first, count)
    else:
        row = np.arange(count) * (holes["spacing"] or (right - left) / count)
        x = left + first + row if first else (left + right) / 2 + row - row.mean()
    return x + 1j * (back + holes["from_back"] if holes["from_back"] else (back + root) / 2)


def _hole_faults(body: Body, centres: Array, diameter: float, width: float) -> Iterator[Fault]:
    """Check that the body's only walls are those of the holes, and that each runs from side to side."""
    if len(body.bands) != len(centres):
        yield Fault(np.inf, "count of holes")
        return
    for band, centre in zip(body.bands, centres, strict=True):
        for mouth, z in zip(band, (0.0, width), strict=True):
            assert isinstance(mouth, Outline)
            off = abs(mouth.centre - centre) + abs(2 * mouth.radius - diameter) + abs(mouth.z + body.lift - z)
            yield Fault(off, "hole")


def rack_fault(surface: ToothSurface, body: Body, keys: Keys, spec: RackBack, blank: Blank) -> Fault:
    """Return the worst fault of a rack's body. `keys` is its table."""
    height = _height(keys, spec.root, blank.module)
    back = surface.grid(surface.numbers(Role.SIDE)[-2] + _ALONG, _SECTIONS)
    faults = [_off("height", back[..., 1], np.array(-height))]
    if spec.length:
        faults += _joint_faults(surface, spec.length)
    centres = np.empty(0)
    diameter = 0.0
    if holes := keys["holes"]:
        left, right = back[[0, -1]][:, [0, -1], 0].mean(axis=1)
        centres = _hole_centres(holes, left, right, -height, -spec.root)
        diameter = holes["diameter"]
    faults += _hole_faults(body, centres, diameter, blank.width)
    return max(faults)

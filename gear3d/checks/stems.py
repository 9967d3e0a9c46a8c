"""Hold a hub or a shaft to its keys, step by step. Places are r + iz, with the back face on z = 0."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gear3d.blanks.body import CrossHole
from gear3d.blanks.outline import Side
from gear3d.checks.body_faces import Faces, Wall, fault_of, off_count, off_size, taken
from gear3d.checks.keyways import keyseat_for
from gear3d.checks.spec import Fault, Keys, chamfer_slope
from gear3d.checks.spline_sizes import Wanted, wanted_spline
from gear3d.checks.splines import spline_faults


class _Groove(NamedTuple):
    """A groove at one end of a step, as the report states it."""

    diameter: float
    bottom: float
    top: float


class _Step(NamedTuple):
    """One step as its keys give it."""

    what: str
    keys: Keys
    near: complex  # toward the teeth
    far: complex
    chamfer: float
    chamfer_slope: float
    fillets: float  # the radii of its own fillet and of the next step's, together
    grooves: list[_Groove]

    @property
    def grooved_length(self) -> float:
        return sum(groove.top - groove.bottom for groove in self.grooves)

    def radius_at(self, z: float) -> float:
        share = (z - self.near.imag) / (self.far.imag - self.near.imag)
        return self.near.real + share * (self.far.real - self.near.real)

    def off_surface(self, place: complex) -> float:
        """Measure how far a place lies off its cylinder or cone, or beyond its ends."""
        bottom, top = sorted((self.near.imag, self.far.imag))
        z = min(max(place.imag, bottom), top)
        return abs(place - complex(self.radius_at(z), z))


def steps_in(stem: Keys | list[Keys] | None) -> list[Keys]:
    """Return the tables of a stem's steps. It may be one table, or a list of them."""
    if isinstance(stem, list):
        return stem
    return [stem] if stem else []


def stem_faults(
    name: str, keys: Keys, start: float, direction: int, faces: Faces, figures: Mapping[str, Any]
) -> Iterator[Fault]:
    """Account for the faces of the stem `name`, which runs from the level `start` along +Z or -Z.

    The report's `figures` state each groove, which is the body's own choice.
    """
    tables = steps_in(keys[name])
    prefix = "shaft_" if name == "shaft" else ""
    for number, table in enumerate(tables):
        end = start + direction * table["length"]
        grooves = []
        if number == 0 and (width := figures.get(f"{prefix}groove_width")):
            bottom, top = sorted((start, start + direction * width))
            grooves.append(_Groove(figures[f"{prefix}groove_diameter"], bottom, top))
        spline = None
        if table.get("spline"):
            spline = wanted_spline(table["spline"], table["diameter"], is_shaft=True)
            table = {**table, "diameter": spline.major, "end_diameter": None}
            for groove in figures[name][number].get("grooves", ()):
                grooves.append(_Groove(groove["diameter"], *sorted((groove["start"], groove["end"]))))
        stands_on_it = direction < 0 and number == len(tables) - 1
        step = _Step(
            name,
            table,
            near=complex(table["diameter"] / 2, start),
            far=complex((table.get("end_diameter") or table["diameter"]) / 2, end),
            chamfer=table.get("chamfer") or (keys["chamfer"] if stands_on_it else 0.0),
            chamfer_slope=1.0 if table.get("chamfer") else chamfer_slope(keys),
            fillets=sum(other.get("fillet") or 0.0 for other in tables[number : number + 2]),
            grooves=grooves,
        )
        wall, fault = taken(name, faces.outer, partial(_off_step, step))
        yield fault
        if wall and spline:
            yield from _splined_step_faults(step, wall, spline, figures[name][number].get("spline"))
        elif wall:
            yield Fault(0.0 if wall.lower.is_circle else np.inf, name)
        yield from _feature_faults(step, wall, faces)
        if name != "hub":
            reported = figures[name][number]
            yield off_size(name, complex(reported["start"], reported["end"]), complex(start, end))
        start = end


def _splined_step_faults(step: _Step, wall: Wall, spline: Wanted, reported: Keys | None) -> Iterator[Fault]:
    """A spline has its teeth all along its step, but for grooves. Those lie at the step's ends, and under the root."""
    what = f"{step.what}'s spline"
    yield from spline_faults(what, wall, spline, reported)
    bottom, top = sorted((step.near.imag, step.far.imag))
    lengths = sorted([(wall.lower.z, wall.upper.z), *(groove[1:] for groove in step.grooves)])
    joints = np.array([bottom, *np.ravel(lengths), top])
    yield Fault(float(np.abs(joints[::2] - joints[1::2]).max()), f"length of the {what}")
    yield off_count(f"groove of the {what}", [one for one in step.grooves if one.diameter >= spline.minor], 0)


def _feature_faults(step: _Step, wall: Wall | None, faces: Faces) -> Iterator[Fault]:
    """Account for a step's grooves, chamfer, fillet and keyway."""
    for groove in step.grooves:
        yield fault_of(f"{step.what}'s groove", faces.outer, partial(_off_groove, step, groove))
    if step.chamfer and wall and not wall.lower.is_circle:
        yield fault_of("chamfer", faces.spline_chamfers, partial(_off_chamfer, step))
    elif step.chamfer:
        yield fault_of("chamfer", faces.outer, lambda slope: _off_chamfer(step, slope.ends))
    if step.keys.get("fillet"):
        yield fault_of(f"{step.what}'s fillet", faces.rounds, partial(_off_fillet, step))
    if step.keys.get("keyway") and wall:
        yield fault_of(f"{step.what}'s keyway", faces.keyways, partial(_off_keyway, step, wall))


def _off_step(step: _Step, wall: Wall) -> float:
    """A step's wall lies on it, and is as long as the grooves, the fillets and the chamfer leave it."""
    slope = abs((step.far - step.near).real) / abs(step.far - step.near)  # a fillet runs further up a taper
    least_length = step.keys["length"] - step.grooved_length - step.fillets * (1 + slope) - step.chamfer
    short = max(least_length - (wall.upper.z - wall.lower.z), 0.0)
    return max(map(step.off_surface, wall.ends)) + short


def _off_groove(step: _Step, groove: _Groove, wall: Wall) -> float:
    lower, upper = wall.ends
    off_ends = max(abs(lower.imag - groove.bottom) + abs(upper.imag - groove.top) - step.fillets, 0.0)
    return abs(2 * lower.real - groove.diameter) + abs(2 * upper.real - groove.diameter) + off_ends


def _off_chamfer(step: _Step, ends: tuple[complex, complex]) -> float:
    """A chamfer begins on the step. It ends its size further along the axis, and at 45° as far under the step."""
    outer, inner = sorted(ends, key=step.off_surface)
    along = abs(outer.imag - inner.imag)
    under = step.radius_at(inner.imag) - inner.real
    return step.off_surface(outer) + abs(along - step.chamfer) + abs(under - step.chamfer * step.chamfer_slope)


def _off_fillet(step: _Step, arc: Side) -> float:
    """A fillet is hollow, has its radius, and touches the level where its step begins, or runs through it."""
    radius = step.keys["fillet"]
    off_start = max(abs(arc.centre.imag - step.near.imag) - radius, 0.0)
    return abs(arc.radius - radius) + off_start if arc.sweep > 0 else np.inf


def _off_keyway(step: _Step, wall: Wall, hole: CrossHole) -> float:
    """A keyway has its sizes, lies in the middle of what a groove leaves of its step, and is open to the air."""
    middle = (step.near + step.far) / 2
    z = middle.imag + np.sign(step.far.imag - step.near.imag) * step.grooved_length / 2
    keyway = step.keys["keyway"]
    if isinstance(keyway, dict):
        width, depth, length = (keyway[name] for name in ("width", "depth", "length"))
    else:
        width, depth = keyseat_for(2 * middle.real, keyway)
        length = None
    straight = 2 * min(wall.upper.z - z, z - wall.lower.z)
    off_sizes = abs(hole.diameter - width) + abs(hole.travel + width - (length or max(straight - width, width)))
    off_place = abs(hole.z - z) + abs(middle.real - hole.start - depth)
    return off_sizes + off_place if hole.reach > max(step.near.real, step.far.real) else np.inf

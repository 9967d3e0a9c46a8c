"""Whether anything but the teeth would collide: a hub, a shaft, a rim."""

from collections.abc import Sequence

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import Body
from gear3d.checks.swept import Revolved, gap_between
from gear3d.contact.cycle import MeshCycle
from gear3d.errors import Collision
from gear3d.names import PairMember
from gear3d.numerics import Array, plan
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import LIMIT

_SAG_IN_FILLET = 0.005  # of its radius


def _profile(body: Body) -> Array:
    """Return a body's profile as places (n,). Chords lie inside a spherical back, so that takes many more of them."""
    places = []
    for side in body.profile:
        sag = LIMIT if side.sweep < 0 else _SAG_IN_FILLET * side.radius
        steps = int(abs(side.sweep) * np.sqrt(side.radius / (8 * sag))) + 1 if side.sweep else 1
        places.append(side.at(np.arange(steps) / steps))
    return np.concatenate([*places, body.corners[-1:]])


def swept_by(surface: ToothSurface, blank: Blank, body: Body, with_teeth: bool = True) -> Revolved:
    """Return the volume that a gear sweeps as it turns: up to its tips, or only to its deepest root."""
    v = np.union1d(np.linspace(0, 1, 9), surface.v.creases)
    points = surface.grid(surface.u.subdivided(2), v)
    heights = blank.cone.height(points)
    edge = points[np.argmax(heights if with_teeth else -heights, axis=0), np.arange(len(v))]
    section = np.append(np.abs(plan(edge)) + 1j * edge[:, 2], _profile(body))
    holes = tuple((hole.centre, hole.radius) for hole in body.openings if hole.centre and hole.is_circle)
    return Revolved(section, holes=holes, teeth=surface.repeats)


def check_bodies(cycle: MeshCycle, bodies: Sequence[Body]) -> None:
    """Refuse a pair in which either member reaches into the other's body, where their axes are closest."""
    assembly = cycle.assembly
    times = cycle.time(np.arange(cycle.steps))
    closest = times[np.argmin(assembly.slide(times))] if assembly.slide else 0.0
    for member in PairMember:
        other = member.other
        own, mate = cycle.projectors[member], cycle.projectors[other]
        # The tips of a lobed member sweep no one circle.
        outer = swept_by(own.surface, own.blank, bodies[member], with_teeth=own.surface.teeth == 1)
        core = swept_by(mate.surface, mate.blank, bodies[other], with_teeth=False)
        if (depth := -gap_between(core, outer, assembly.relative(member, closest), enough=0.0)) > LIMIT:
            raise Collision(
                f"the {cycle.names[member]} runs {depth:.2f} mm into the {cycle.names[other]}'s body",
                "Use a smaller or shorter hub or shaft, or a smaller mounting distance",
            )

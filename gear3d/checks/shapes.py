"""Hold a solid, a mesh, an outline or a turned blank against the member that was proved.

A mirror image of a helical or spiral tooth lies off the patches, so the sample of points also proves the hand.
"""

from itertools import permutations

import numpy as np
import shapely
from scipy.spatial import KDTree

from gear3d.blanks.blank import Blank
from gear3d.blanks.outline import Outline, Side
from gear3d.checks.compound import ProvedCompound
from gear3d.checks.proved import ProvedMember
from gear3d.checks.proved_body import ProvedBody, area_within, distance_to_sides, turned_volume
from gear3d.errors import OurFault
from gear3d.numerics import Array, plan, raised
from gear3d.solids.measures import Measures
from gear3d.tolerances import LIMIT, SHARE_OF_VOLUME, TURNED

_SAMPLE = 500  # points of each sort


def require_near(what: str, distance: float, limit: float) -> None:
    """Raise our fault if a distance is over its limit. `what` is a sentence with {} in the place of the distance."""
    if not distance <= limit:
        raise OurFault(what.format(f"{distance:.4f} mm"))


def _sample(points: Array) -> Array:
    """Some of the points (n, ...). They are drawn at random, since an even stride might keep step with the teeth."""
    if len(points) <= _SAMPLE:
        return points
    return points[np.random.default_rng(0).choice(len(points), _SAMPLE, replace=False)]


def _extent(points: Array) -> Array:
    """How far points (n, 3) reach down, up, and out from the axis; shape (3,)."""
    return np.array([-points[:, 2].min(), points[:, 2].max(), np.abs(plan(points)).max()])


def _require_volume(what: str, volume: float, proved: float, allowed: float) -> None:
    if not abs(volume - proved) <= allowed + SHARE_OF_VOLUME * abs(proved):
        raise OurFault(f"{what} has a volume of {volume:.6g} mm³, where the proved part has {proved:.6g}")


def check_shape(member: ProvedBody | ProvedCompound, noun: str, measures: Measures) -> None:
    """Check a solid or a mesh. `noun` says which."""
    what = f"{member.name}: its {noun}"
    if not measures.closed:
        raise OurFault(f"{what} is not closed")
    on_face = LIMIT + measures.chord
    # A drill cuts a mesh's triangles, and so leaves vertices within them.
    on_edge = on_face if member.is_drilled else LIMIT
    corners = member.body_corners
    short = _extent(member.extremes()) - _extent(measures.vertices)
    require_near(f"{what} ends {{}} short of the proved part", short.max(), on_edge)
    off = member.off_edges(_sample(measures.vertices), on_edge).max()
    require_near(f"{what} has a vertex {{}} off the proved part", off, on_edge)
    off = member.off_faces(_sample(measures.on_faces), on_face).max()
    require_near(f"{what} has a face {{}} off the proved part", off, on_face)
    if len(corners):
        level = np.abs(measures.vertices[:, 2, None] - np.unique(corners[:, 2])).min(axis=1) <= LIMIT
        missed, _ = KDTree(measures.vertices[level], balanced_tree=False).query(corners)
        require_near(f"{what} misses a corner of the body by {{}}", missed.max(), LIMIT)
    _require_volume(what, measures.volume, member.volume, measures.volume_error)


def _starts_and_middles(sides: list[Side]) -> Array:
    return np.ravel([side.at(np.array([0.0, 0.5])) for side in sides])


def check_outline(member: ProvedMember, noun: str, loops: list[list[Side]], under_top: float) -> None:
    """Check the loops of a flat outline. It is the section that lies `under_top` mm under the top of the teeth."""
    what = f"{member.name}: its {noun}"
    toe, heel = member.surface.poles[0, [0, -1], 2]
    z = max(toe, heel) - under_top
    through = member.through_walls
    if len(loops) != 1 + len(through):
        raise OurFault(f"{what} has {len(loops)} closed loops, where the proved part has {1 + len(through)}")
    teeth, *others = loops
    arcs = [Side(start, end, sweep.real, centre) for start, end, sweep, centre in _sample(np.array(teeth, complex))]
    off = member.off_edges(raised(_starts_and_middles(arcs), z + member.body.lift), LIMIT).max()
    if through:
        places = _starts_and_middles([side for loop in others for side in loop])
        off = max(off, distance_to_sides([side for loop in through for side in loop.sides], places).max())
    require_near(f"{what} lies {{}} off the proved part", off, LIMIT)
    # A loop that lies on the part and encloses its area runs all the way round it.
    proved = [member.section_area((z - toe) / (heel - toe)), *sorted(area_within(loop.sides) for loop in through)]
    areas = [area_within(teeth), *sorted(map(area_within, others))]
    for area, wanted in zip(areas, proved, strict=True):
        if not abs(area - wanted) <= SHARE_OF_VOLUME * abs(wanted) + LIMIT * np.sqrt(abs(wanted)):
            raise OurFault(f"{what} encloses {area:.6g} mm², where the proved part does {wanted:.6g}")


def check_plate_outline(plate: ProvedBody, noun: str, loops: list[list[Side]]) -> None:
    """Check the loops of a plate's flat outline: its rim, and then all that passes through it."""
    what = f"{plate.name}: its {noun}"
    rim = max((start for start, end in plate.walls if start.z > end.z), key=lambda loop: loop.z)
    proved = [rim, *plate.through_walls]
    if len(loops) != len(proved):
        raise OurFault(f"{what} has {len(loops)} closed loops, where the proved part has {len(proved)}")
    drawn = [side for loop in loops for side in loop]
    wanted = [side for loop in proved for side in loop.sides]
    off = max(distance_to_sides(one, _starts_and_middles(other)).max() for one, other in permutations((drawn, wanted)))
    require_near(f"{what} lies {{}} off the proved part", off, LIMIT)


def check_grid(member: ProvedMember, points: Array) -> None:
    """Check the nominal points (n, 3) for a measuring machine."""
    off = member.off_edges(_sample(points), LIMIT).max()
    require_near(f"{member.name}: its grid has a point {{}} off the proved part", off, LIMIT)


def check_turned_section(member: ProvedMember, blank: Blank, section: list[Side]) -> None:
    """The section must hold all of the teeth, touch their tips, and pass through each corner of the body."""
    what = f"{member.name}: its turned blank"
    surface = member.surface
    points = surface.grid(surface.u.subdivided(4), blank.beside_groove(surface.v.subdivided(3)))
    places = np.abs(plan(points)) + 1j * (points[..., 2] + member.body.lift)
    tips = places[np.argmax(blank.cone.height(points), axis=0), np.arange(places.shape[1])]
    limit = TURNED * blank.module + 2 * LIMIT
    off_tips = distance_to_sides(section, tips)
    if surface.teeth == 1 and surface.closed:
        require_near(f"{what} lies {{}} off the tips", off_tips.max(), limit)
    else:  # teeth that differ from each other come from one cylinder or cone, which is rounded up
        border = np.concatenate([side.at(np.linspace(0, 1, 2)) for side in section])
        polygon = shapely.Polygon(np.column_stack([border.real, border.imag]))
        outside = shapely.distance(polygon, shapely.points(tips.real, tips.imag))
        require_near(f"{what} ends {{}} short of the tips", outside.max(), limit)
    body = member.body
    corners = np.array([complex(loop.turned, loop.z) for loop in body.loops if isinstance(loop, Outline)], complex)
    middles = [face.arc.at(np.array(0.5)) for face in body.rounds]
    middles += [np.array((chamfer.before + chamfer.after) / 2) for chamfer in body.spline_chamfers]
    middles += map(np.array, body.groove.corners if body.groove else ())
    on_body = np.append(corners[~member.is_chamfered_off(corners)], middles) + 1j * body.lift
    off_body = distance_to_sides(section, on_body).max(initial=0.0)
    require_near(f"{what} misses a corner of the body by {{}}", off_body, LIMIT)


def check_turned(member: ProvedMember, blank: Blank, section: list[Side], measures: Measures) -> None:
    """Check the solid of a turned blank. `section` is half its axial section, clockwise, as r + iz."""
    what = f"{member.name}: its turned blank"
    check_turned_section(member, blank, section)
    if not measures.closed:
        raise OurFault(f"{what} is not closed")
    points = np.vstack([measures.vertices, measures.on_faces])
    off = distance_to_sides(section, np.abs(plan(points)) + 1j * points[:, 2]).max()
    require_near(f"{what} lies {{}} off its section", off, LIMIT)
    _require_volume(what, measures.volume, turned_volume(section), 0.0)

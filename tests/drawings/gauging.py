"""Measure on a STEP what a dimension of its drawing gives. It shares no code with the drawing.

A *place* is z + ir, as the section shows it; a *spot* is x + iy, square to the axis.
"""

import re
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface

NEAR = 0.002  # mm


class Cylinder(NamedTuple):
    centre: complex
    radius: float
    low: float
    high: float


class Cone(NamedTuple):
    apex: float
    heading: complex  # from there, outward
    low: float
    high: float

    def radius_at(self, z):
        return (z - self.apex) * self.heading.imag / self.heading.real

    def has(self, place):
        return abs(((place - self.apex) / self.heading).imag) < NEAR


def nearest(values, wanted):
    """The value that is near the wanted one, or None."""
    best = min(values, key=lambda value: abs(value - wanted), default=None)
    return best if best is not None and abs(best - wanted) < NEAR else None


def _distinct(items):
    return list({tuple(np.round(np.array(item, complex), 3).ravel() + 0j): item for item in items}.values())


def _joined(cylinders):
    """Make one of the faces that follow each other on one cylinder."""
    for _, alike in groupby(sorted(cylinders, key=_form), _form):
        whole, *rest = sorted(alike, key=lambda one: one.low)
        for one in rest:
            if one.low > whole.high + NEAR:
                yield whole
                whole = one
            whole = whole._replace(high=max(whole.high, one.high))
        yield whole


def _form(cylinder):
    return tuple(np.round([cylinder.centre.real, cylinder.centre.imag, cylinder.radius], 3))


class Gauge:
    """The planes, cylinders, cones, tori and spheres of a solid."""

    def __init__(self, solid, crossing_point=None):
        self.solid = solid
        self.crossing_point = crossing_point
        self.levels, self.walls, self.cylinders, self.cones, self.arcs, self.drilled = [], [], [], [], [], []
        corners = []
        for face in solid.Faces():
            if (kind := face.geomType()) in ("PLANE", "CYLINDER", "CONE", "TORUS", "SPHERE"):
                points = np.array([vertex.toTuple() for vertex in face.Vertices()])
                self._add(kind, BRepAdaptor_Surface(face.wrapped), points)
                corners += list(points)
        for name in ("levels", "walls", "cylinders", "cones", "arcs", "drilled"):
            setattr(self, name, _distinct(getattr(self, name)))
        self.cylinders = list(_joined(self.cylinders))
        x, y, z = np.array(corners).T
        self.spots = _distinct(x + 1j * y)
        self.places = _distinct(z + 1j * np.hypot(x, y))

    def _add(self, kind, surface, points):
        low, high = points[:, 2].min(), points[:, 2].max()
        form = getattr(surface, kind.capitalize())()
        x, y, z = form.Location().Coord()
        axis = np.array(form.Position().Direction().Coord())
        is_upright = abs(axis[2]) > 1 - 1e-9
        if kind == "PLANE" and is_upright:
            self.levels.append(z)
        elif kind == "PLANE" and abs(axis[2]) < 1e-9:
            self.walls.append((complex(*axis[:2]), complex(x, y)))
        elif kind == "CYLINDER" and is_upright:
            self.cylinders.append(Cylinder(complex(x, y), form.Radius(), low, high))
        elif kind == "CYLINDER" and abs(axis[0]) > 1 - 1e-9 and abs(y) < NEAR:
            self.drilled.append((z, form.Radius()))
        elif kind == "CONE" and is_upright and np.hypot(x, y) < NEAR:
            apex = form.Apex().Z()
            heading = np.exp(1j * abs(form.SemiAngle()))
            self.cones.append(Cone(apex, heading if low + high > 2 * apex else -heading.conjugate(), low, high))
        elif kind == "TORUS":
            self.arcs.append((complex(z, form.MajorRadius()), form.MinorRadius()))
        elif kind == "SPHERE":
            self.arcs.append((complex(z), form.Radius()))

    @cached_property
    def _outermost_edges(self):
        """The places along the edges that begin within a tenth of the greatest radius."""
        edges = [(np.hypot(*edge.startPoint().toTuple()[:2]), edge) for edge in self.solid.Edges()]
        edges.sort(key=lambda pair: -pair[0])
        sampled = []
        for radius, edge in edges[:400]:
            if radius > 0.9 * edges[0][0]:
                x, y, z = np.array([point.toTuple() for point in edge.positions(np.linspace(0, 1, 7))]).T
                sampled.append(z + 1j * np.hypot(x, y))
        return sampled

    def throat(self, centre):
        """The centre and radius of an edge of the tips that is an arc about some place; or None."""
        for places in self._outermost_edges:
            if np.ptp(places.real) > 1 and np.ptp(np.abs(places - centre)) < NEAR:
                return centre, np.abs(places - centre).mean()
        return None

    def radius_at(self, z, wanted):
        """The radius at a level, of a cylinder, a cone or a throat. A cone may run on to its sharp corner."""
        radii = [
            one.radius for one in self.cylinders if abs(one.centre) < NEAR and one.low - NEAR < z < one.high + NEAR
        ]
        radii += [one.radius_at(z) for one in self.cones if one.low - 2 < z < one.high + 2]
        radii += [centre.imag - radius for centre, radius in self.arcs if abs(centre.real - z) < NEAR]
        return nearest(radii, wanted)

    def in_section(self, read):
        """Measure a dimension of the axial section; None if the solid has nothing at its points."""
        places = [complex(point.real, abs(point.imag)) for point in read.points]
        if read.kind == "angle":
            return self._cone_angle(places[0], [place - places[0] for place in places[1:]])
        if read.kind == "radius":
            arcs = [arc for arc in self.arcs if abs(arc[0] - places[0]) < NEAR] or [self.throat(places[0])]
            self.arcs = _distinct([*self.arcs, *filter(None, arcs)])
            return arcs[0] and arcs[0][1]
        if read.kind != "linear":
            return None
        if abs(read.along - 1j) < 1e-9 and read.lines[0].lstrip("(").startswith("Ø"):
            is_across_axis = abs(read.points[0] - read.points[1].conjugate()) < NEAR
            radius = self.radius_at(places[0].real, places[0].imag)
            return 2 * radius if radius and is_across_axis else None
        if is_chamfer(read) or abs(read.along - 1) > 1e-9:
            return self._between_corners(read, places)
        levels = [*self.levels, *(place.real for place in self.places), *(centre.real for centre, _ in self.arcs)]
        levels += [z + way * radius for z, radius in self.drilled for way in (-1, 0, 1)]
        levels += [] if self.crossing_point is None else [self.crossing_point]
        first, last = (nearest(levels, place.real) for place in places)
        return None if first is None or last is None else abs(last - first)

    def _cone_angle(self, vertex, rays):
        """From the axis, or from the plane of turning."""
        for cone in (cone for cone in self.cones if cone.has(vertex)):
            for on_cone, other in (rays, rays[::-1]):
                heading = cone.heading * np.sign((on_cone / cone.heading).real)
                base = nearest([-1, 1, 1j], other / abs(other))
                if base and abs(on_cone / abs(on_cone) - heading) < 1e-3:
                    return abs(np.angle(heading / base, deg=True))
        return None

    def _between_corners(self, read, places):
        """A chamfer, which must be a cone at any angle that it states; or a face width, square to two cones."""
        along = read.along if read.points[0].imag > 0 else read.along.conjugate()
        first, last = (nearest(self.places, place) for place in places)
        if is_chamfer(read):
            cones = [cone for cone in self.cones if all(map(cone.has, places))]
            stated = re.search(r"× ([\d.]+)°", read.lines[0])
            if not cones or (stated and abs(abs(cones[0].heading.imag) - np.sin(np.radians(float(stated[1])))) > 1e-3):
                return None
        else:
            square = [cone for cone in self.cones if abs((cone.heading / along).real) < 1e-5]
            if not all(any(cone.has(place) for cone in square) for place in places):
                return None
        return None if first is None or last is None else abs(((last - first) / along).real)

    def in_plan(self, read, turn, z=None, lines=()):
        """Measure a dimension of a view along the axis, which shows +X in the direction `turn`.

        A section lies at some `z`. `lines` are further walls, as (normal, spot).
        """
        spots = [point / turn for point in read.points]
        holes = [one for one in self.cylinders if abs(one.centre) > NEAR]
        if read.kind == "angle":
            found = [centre for spot in spots[1:] if (centre := nearest([one.centre for one in holes], spot))]
            is_from_x = any(abs(np.angle(spot)) < 1e-6 for spot in spots[1:]) and abs(spots[0]) < NEAR
            return np.abs(np.angle(found, deg=True)).max() if found and is_from_x else None
        if read.kind != "linear":
            radius = self._radius_in_plan(read, spots, holes)
            return radius and radius * (2 if read.kind == "diameter" else 1)

        along = read.along / turn
        circles = [(one.centre, one.radius) for one in self.cylinders]
        circles += [(0j, one.radius_at(z)) for one in self.cones if z is not None and one.low < z < one.high]
        features = [centre + way * radius * along for centre, radius in circles for way in (-1, 0, 1)]
        on_walls = [spot for normal, spot in (*self.walls, *lines) if abs((normal / along).imag) < 1e-6]
        ends = []
        for spot in spots:
            found = [one for one in (*features, *self.spots) if abs(one - spot) < NEAR] + on_walls
            ends.append(nearest([(one / along).real for one in found], (spot / along).real))
        return None if None in ends else abs(ends[1] - ends[0])

    def _radius_in_plan(self, read, spots, holes):
        centre, wanted = spots[0], abs(spots[1] - spots[0])
        if "furthest tip" in read.lines:
            return max(places.imag.max() for places in self._outermost_edges)
        if radius := nearest([one.radius for one in self.cylinders if abs(one.centre - centre) < NEAR], wanted):
            alike = _distinct([one.centre for one in holes if abs(one.radius - radius) < NEAR])
            return radius if abs(centre) < NEAR or len(alike) == read.count else None
        return nearest([abs(one.centre) for one in holes], wanted) if abs(centre) < NEAR else None  # a bolt circle

    def across_rack(self, read):
        """Measure a dimension of the view onto a rack's teeth, which shows -Z up."""
        first, last = (nearest(self.levels, -point.imag) for point in read.points)
        return None if first is None or last is None or abs(read.along - 1j) > 1e-9 else abs(last - first)


def is_chamfer(read):
    return bool(re.search(r"× [\d.]+°|chamfer", read.lines[0]))

"""A worm's thread and a brute-force hobbing, from a report's keys. Nothing here imports gear3d."""

import numpy as np
import shapely
from numpy.polynomial import Chebyshev
from scipy.optimize import brentq, minimize_scalar

from tests import cutting, oracle


def half_slot_of(design, form, radius, lead_angle, half_slot):
    """The axial section of a right hand, as a function of the radius; `half_slot` on the pitch cylinder."""
    alpha, advance, module = np.radians(design["pressure_angle"]), radius * np.tan(lead_angle), design["module"]
    if form == "ZA":
        return lambda r: half_slot + (r - radius) * np.tan(alpha) / np.cos(lead_angle)
    if form == "ZI":
        base = radius * np.cos(np.arctan(np.tan(alpha) / np.sin(lead_angle)))

        def involute(r):
            return np.sqrt((r / base) ** 2 - 1) - np.arccos(base / r)

        return lambda r: half_slot + advance * (involute(r) - involute(radius))
    cone = (design["grinding_diameter"] or 40 * module) / 2

    def reach(half_tool, r, spin):
        """Of a straight edge in the slot's normal section, spun by an angle about an axis in that section."""

        def point(height):
            aside, spoke = half_tool + height * np.tan(alpha), (cone - height) * np.exp(1j * spin)
            yz = (spoke.imag + 1j * aside) * np.exp(1j * lead_angle)
            return complex(radius + cone - spoke.real, yz.real), yz.imag

        xy, z = point(brentq(lambda height: abs(point(height)[0]) - r, -3 * module, 3 * module))
        return z - advance * np.angle(xy)

    def furthest(half_tool, r):
        if form == "ZN":
            return reach(half_tool, r, 0.0)
        return -minimize_scalar(lambda spin: -reach(half_tool, r, spin), bounds=(-0.06, 0.06)).fun

    half_tool = brentq(lambda half_tool: furthest(half_tool, radius) - half_slot, 0.3 * module, module)
    span = (radius - 1.3 * module, radius + 1.3 * module)
    return Chebyshev.interpolate(lambda radii: np.array([furthest(half_tool, r) for r in radii]), 8, span)


class Thread:
    """The worm's; or with `as_hob`, that of its hob. Its middle lies on +X at z = 0."""

    def __init__(self, design, as_hob=False, form=None):
        (starts, _), module = design["teeth"], design["module"]
        self.hand, self.oversize = (1 if design["hand"] == "right" else -1), as_hob * design["hob_oversize"]
        own = np.arctan(starts * module / design["worm_diameter"])
        radius = (design["worm_diameter"] + self.oversize) / 2
        lead_angle = np.arcsin(starts * module * np.cos(own) / 2 / radius)
        self.swivel, self.advance = own - lead_angle, radius * np.tan(lead_angle)
        self.pitch = 2 * np.pi * self.advance / starts
        quarter = design["backlash"] / 4 * self.pitch / (np.pi * module)
        half_slot = half_slot_of(design, form or design["form"], radius, lead_angle, self.pitch / 4 + quarter)

        addendum, round_ = design["addendum_factor"] * module, design["edge_radius"]
        depth = addendum + design["clearance_factor"] * module
        radii = radius + np.linspace(-depth, depth if as_hob else addendum, 400)
        flank = np.column_stack([self.pitch / 2 - half_slot(radii) + as_hob * 2 * quarter, radii])
        core = [[self.pitch, radii[0]], [self.pitch, 0]]
        side = np.vstack([flank[::-1], core])
        section = shapely.Polygon(np.vstack([side, side[::-1] * [-1, 1]]))
        # The hob's tips are rounded, and the worm's root.
        inward = round_ if as_hob else -round_
        self._distance = oracle.distance_to(section.buffer(-inward, 100).buffer(inward, 100))

    def distance(self, points):
        """Within the axial section through each point; negative inside."""
        xy = points[..., :2] @ [1, 1j]
        along = points[..., 2] - self.hand * self.advance * np.angle(xy)
        return self._distance((along + self.pitch / 2) % self.pitch - self.pitch / 2 + 1j * np.abs(xy))


def hobbed(report, points):
    """The least distance of points (n, 3) of a wheel from its hob, as both turn. It is 0 on what the hob leaves."""
    design, hob = report["design"], Thread(report["design"], as_hob=True)
    first, second = ({name: np.array(matrix) for name, matrix in pose.items()} for pose in report["poses"][:2])
    rate = np.sign((np.linalg.inv(first["gear"]) @ second["gear"])[1, 0]) * design["teeth"][0] / design["teeth"][1]
    to_worm = np.linalg.inv(first["pinion"]) @ first["gear"]
    shaft = design["pinion"]["shaft"] or {"length": 0}
    middle = np.array([-hob.oversize / 2, 0, shaft["length"] + design["worm_length"] / 2])

    def distance(t):
        seen = oracle.turned(points, (0, 0, 1), rate * t) @ to_worm[:3, :3].T + to_worm[:3, 3] - middle
        return hob.distance(oracle.turned(oracle.turned(seen, (1, 0, 0), -hob.hand * hob.swivel), (0, 0, 1), -t))

    passing = -np.arctan2(points[:, 1], points[:, 0]) / rate
    return cutting.minimum(distance, passing - 0.7 / abs(rate), passing + 0.7 / abs(rate), 41, 7)

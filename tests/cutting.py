"""What a cutter leaves of a blank, by brute force. Nothing here imports gear3d."""

import numpy as np

from tests.oracle import turned


def minimum(function, low, high, samples=161, zooms=9):
    """The least of function(t) for each point, where t has the shape (samples, points)."""
    low, high = np.atleast_1d(low), np.atleast_1d(high)
    for _ in range(zooms):
        t = low + (high - low) * np.linspace(0, 1, samples)[:, None]
        values = function(t)
        best = np.take_along_axis(np.broadcast_to(t, values.shape), values.argmin(axis=0)[None], 0)[0]
        step = (high - low) / (samples - 1)
        low, high, samples = best - step, best + step, 9
    return values.min(axis=0)


def tooth_distance(x, y, angle, radius):
    """To a wedge whose tip lies on y = 0, above it, and whose flank passes through the origin, facing +x."""
    normal = np.array([np.cos(angle), np.sin(angle)])
    x, y = x + radius * (1 - normal[1]) / normal[0], y + radius
    in_corner = (x > 0) & (y * normal[0] > x * normal[1])
    return np.where(in_corner, np.hypot(x, y), np.maximum(x * normal[0] + y * normal[1], y)) - radius


def to_machine(points, machine, apex, work_angle):
    """Points of a member's frame, whose apex is at z = `apex`, in the frame of the cradle machine."""
    root = np.radians(machine["root_angle"])
    axis, across = np.array([np.cos(root), 0, np.sin(root)]), np.array([np.sin(root), 0, -np.cos(root)])
    local = points[..., :1] * across - points[..., 1:2] * np.array([0, 1, 0]) + (apex - points[..., 2:]) * axis
    origin = np.array([0, machine.get("blank_offset", 0), machine.get("sliding_base", 0)])
    return turned(local, axis, work_angle) + origin + machine.get("centre_to_back", 0) * axis


def milled(points, cutter, machine, apex, sides=(1, -1), blade=tooth_distance, **search):
    """The least signed distance from points to a face mill over its whole roll. It is 0 on what the mill leaves."""
    ratio, c2 = machine.get("roll_ratio", 0), [*machine.get("modified_roll", []), 0, 0]
    swivel, tilt = np.radians([machine.get("swivel", 0), machine.get("tilt", 0)])

    def distance(t):
        p = to_machine(points, machine, apex, ratio * (t - c2[0] * t**2 - c2[1] * t**3))
        p = p + np.multiply.outer(t, [0, 0, machine.get("helical_motion", 0)])
        p = turned(p, (0, 0, 1), -t - np.radians(machine["cradle_angle"])) - [machine["radial_distance"], 0, 0]
        p = turned(p, (-np.sin(swivel), np.cos(swivel), 0), -tilt)
        off = np.hypot(p[..., 0], p[..., 1]) - cutter["radius"]
        angles = dict(zip((1, -1), np.radians(np.broadcast_to(cutter["blade_angle"], 2)), strict=True))
        half, radius = cutter.get("point_width", 0) / 2, cutter["edge_radius"]
        return np.max([blade(side * off - half, p[..., 2], angles[side], radius) for side in sides], axis=0)

    if not ratio:
        return distance(np.zeros((1, len(points))))[0]
    middle = np.arctan2(points[:, 1], points[:, 0]) / ratio
    return minimum(distance, middle - min(0.9, 1.4 / ratio), middle + min(0.9, 1.4 / ratio), **search)


def hobbed(points, cutter, machine, apex, teeth, sides=(1, -1)):
    """As `milled`, for a face hob. Its blades are flat, and the work turns on while they come round."""
    groups, offset, ratio = cutter["blade_groups"], cutter["blade_offset"], machine["roll_ratio"]
    cradle, middle = np.radians(machine["cradle_angle"]), np.arctan2(points[:, 1], points[:, 0]) / (ratio or 1)
    hand, angles = np.sign(cradle), np.radians(np.broadcast_to(cutter["blade_angle"], 2))

    def swept(side, angle):
        radius = cutter["radius"] + side * cutter["point_width"] / 2
        lead = np.arcsin(hand * offset / radius)
        # Indexing begins with the two blades either side of square to the line of centres.
        start = hand * np.radians(side * cutter["blade_spacing"] / 2 - 90) - lead

        def distance(t):
            spin = np.zeros(np.broadcast_shapes(t.shape, points.shape[:1]))
            for _ in range(30):
                p = to_machine(points, machine, apex, ratio * t - spin * groups / teeth)
                p = turned(p, (0, 0, 1), -t - cradle) - [machine["radial_distance"], 0, 0]
                p = turned(turned(p, (0, 0, 1), -start - spin) - [radius, 0, 0], (0, 0, 1), -lead)
                spin = spin + 0.85 * p[..., 1] / radius
            return tooth_distance(side * p[..., 0], p[..., 2], angle, cutter["edge_radius"])

        return minimum(distance, middle - 0.7, middle + 0.7, 41, 6) if ratio else distance(np.zeros(1))

    return np.max([swept(side, angles[0 if side == 1 else 1]) for side in sides], axis=0)


def gear_cutter(report, sides=(1, -1), **search):
    """From points of a curved bevel's gear, to their least distance from the blades that its report gives."""
    gear, tables = report["members"]["gear"], report["machine_cut"]["gear"]
    apex = gear["mounting_distance"] + gear["apex"]

    def one(points, side):
        own = tables.get("concave" if side == 1 else "convex") or tables
        if own["cutter"].get("blade_groups"):
            return hobbed(points, own["cutter"], own["machine"], apex, gear["teeth"], [side])
        return milled(points, own["cutter"], own["machine"], apex, [side], **search)

    # Near its own flank, each blade leaves what the two leave together.
    return lambda points: np.max([one(points, side) for side in sides], axis=0)


def against_gear(report, points, side):
    """Turn points of a pinion through the mesh, with the gear's flank of one `side` turned up to meet them.

    Returns how deep each gets into what the gear's blade leaves; where on the gear; and when, in pitches, the gear's
    first slot is met there.
    """
    design, pose = report["design"], {name: np.array(matrix) for name, matrix in report["poses"][0].items()}
    (few, many), cut = design["teeth"], gear_cutter(report, [side], samples=25, zooms=6)
    between, pitch = np.linalg.inv(pose["gear"]) @ pose["pinion"], 2 * np.pi / many
    hand = 1 if design["hand"] == "left" else -1
    half_backlash = side * hand * design["backlash"] / (design["module"] * many)

    def seen(t, slot):
        moved = turned(points, (0, 0, 1), t) @ between[:3, :3].T + between[:3, 3]
        return turned(moved, (0, 0, 1), t * few / many + half_backlash - slot * pitch)

    def depth(t, slot):
        places = seen(t, slot)
        return cut(places.reshape(-1, 3)).reshape(places.shape[:-1])

    t = np.linspace(0, 2 * np.pi, 181)[:, None] + np.zeros(len(points))
    cone = np.radians(report["members"]["gear"]["pitch_angle"])
    places = seen(t, 0)
    nearest = t[(np.hypot(places[..., 0], places[..., 1]) * np.cos(cone) + places[..., 2] * np.sin(cone)).argmin(0), 0]
    around = seen(nearest, 0)
    reach = int(0.35 / pitch) + 1
    slots = np.round(np.arctan2(around[:, 1], around[:, 0]) / pitch) + np.arange(-reach, reach + 1)[:, None]
    in_slot = gear_cutter(report, samples=25, zooms=2)(seen(nearest, slots).reshape(-1, 3)).reshape(slots.shape)
    slot = np.take_along_axis(slots, in_slot.argmin(axis=0)[None], 0)[0]
    low, high = nearest - 1.3, nearest + 1.3
    for samples in (27, 7, 7, 7, 7, 7):
        t = low + (high - low) * np.linspace(0, 1, samples)[:, None]
        depths = depth(t, slot)
        # Long before and after, the point is above the teeth, where the blade's line means nothing.
        peaks = (depths[1:-1] >= depths[:-2]) & (depths[1:-1] >= depths[2:])
        best = np.take_along_axis(t[1:-1], np.where(peaks, depths[1:-1], -np.inf).argmax(axis=0)[None], 0)[0]
        low, high = best + np.outer([-1, 1], (high - low) / (samples - 1))
    return depth(best, slot), seen(best, slot), best * few / 2 / np.pi - slot


def cut_error(faces, teeth, cut, reach=2):
    """The most that `cut` finds on any of some faces, each turned to the slot that the tool is set for."""
    turns, worst = 2 * np.pi / teeth * np.arange(-reach, reach + 1), 0.0
    for points in faces:
        pitches = round(np.arctan2(*points[12, 1::-1]) * teeth / 2 / np.pi)
        points = turned(points, (0, 0, 1), -2 * np.pi / teeth * pitches)
        turn = turns[np.abs(cut(turned(points[12], (0, 0, 1), turns))).argmin()]
        worst = max(worst, np.abs(cut(turned(points, (0, 0, 1), turn))).max())
    return worst

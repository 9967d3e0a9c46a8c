"""Judges an exported set by its STL files and its report's poses, with manifold3d. It uses nothing of gear3d."""

from itertools import combinations

import numpy as np
from pytest import approx

from tests.oracle import report_in, welded


def about_z(angle):
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, -sin, 0, 0], [sin, cos, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])


class Steady:
    """The motion of one instance, read from its poses: an even spin about its own Z, and perhaps an orbit about Z."""

    def __init__(self, poses):
        poses = np.array(poses)
        self.first, steps = poses[0], len(poses) - 1
        centres = poses[:, 0, 3] + 1j * poses[:, 1, 3]
        orbits = np.unwrap(np.angle(centres / centres[0])) if abs(centres[0]) > 1e-9 else np.zeros(len(poses))
        self.orbit = orbits[-1] / steps  # radians a step
        own = [np.linalg.inv(about_z(orbit) @ self.first) @ pose for orbit, pose in zip(orbits, poses, strict=True)]
        self.spin = np.unwrap([np.arctan2(turn[1, 0], turn[0, 0]) for turn in own])[-1] / steps
        assert np.array([self.at(step) for step in range(len(poses))]) == approx(poses, abs=1e-6)

    def at(self, step):
        return about_z(self.orbit * step) @ self.first @ about_z(self.spin * step)


class ExportedSet:
    def __init__(self, folder):
        self.report = report = report_in(folder)
        labels = {name: (report["design"].get(name) or {}).get("name") or name for name in report["members"]}
        self.parts = {name: welded(folder / f"{label}.stl") for name, label in labels.items()}
        self.motions = {name: Steady([pose[name] for pose in report["poses"]]) for name in report["instances"]}

    @property
    def ratio(self):
        """The input's turns for one of the output, as the poses have it."""
        driver, output = (self.motions[self.report[end]] for end in ("input", "output"))
        cosine = driver.first[:3, 2] @ output.first[:3, 2]
        ratio = driver.spin / output.spin
        return ratio * cosine if abs(abs(cosine) - 1) < 1e-9 else abs(ratio)

    def whole_turn(self, count):
        """Some steps through a whole turn of the output. They are uneven, and so do not keep time with the teeth."""
        shares = np.arange(count) * (np.sqrt(5) - 1) / 2 % 1
        return shares * 2 * np.pi / abs(self.motions[self.report["output"]].spin)

    def placed(self, step):
        instances = self.report["instances"]
        return {name: self.parts[part].transform(self.motions[name].at(step)[:3]) for name, part in instances.items()}

    def rounding(self, first, second):
        """The overlap that single precision may give two instances that are fixed together, as a dowel is."""
        one, other = self.motions[first], self.motions[second]
        if not np.allclose(np.linalg.inv(one.at(1)) @ other.at(1), np.linalg.inv(one.first) @ other.first):
            return 0.0
        parts = [self.parts[self.report["instances"][name]] for name in (first, second)]
        reach = max(np.abs(part.bounding_box()).max() for part in parts)
        return np.finfo(np.float32).eps * reach * min(part.surface_area() for part in parts)


def judge(folder, count=3, chord=0.01):
    """Require one closed solid for each part; and through a whole turn of the output, no overlap and no wide gap.

    `chord` is the meshes' tolerance. Returns the set, with its `ratio` and its `report`.
    """
    exported = ExportedSet(folder)
    report = exported.report
    assert all(len(part.decompose()) == 1 and part.volume() > 0 for part in exported.parts.values())
    assert len(report["poses"]) >= 24
    assert 0 < exported.motions[report["input"]].spin < np.radians(45)
    assert exported.ratio == approx(report["ratio"], rel=1e-6)
    least_volume = min(part.volume() for part in exported.parts.values())
    for step in exported.whole_turn(count):
        placed = exported.placed(step)
        for first, second in combinations(placed, 2):
            overlap = (placed[first] ^ placed[second]).volume()
            rounding = exported.rounding(first, second)
            assert overlap < 1e-7 * least_volume + rounding, f"{first} and {second} overlap by {overlap:.3g} mm³"
        for mesh in report["meshes"]:
            first, second = mesh["between"]
            widest = max(mesh["backlash"], mesh["normal_backlash"]) / 2 + 2 * chord
            gap = min(placed[first].min_gap(placed[mate], 1.1 * widest) for mate in mesh.get("loose_teeth", [second]))
            assert gap <= widest, f"{first} and {second} are {gap:.4f} mm apart or more"
    return exported

"""Involute teeth: profile shift against centre distance, and how far the flanks may reach."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from gear3d.designs.cylindrical import Cylindrical
from gear3d.designs.design import module_of
from gear3d.errors import AtLeast, NoFlank, Unsound
from gear3d.kinds.stacks import SHIFT_SUMS, RackCut, stretch_of
from gear3d.names import GEAR, PINION
from gear3d.numerics import involute
from gear3d.tolerances import LAST_DIGIT, SAME_SHIFT

LEAST_WORKING_ANGLE = 0.1  # radians

_MOST_WORKING_ANGLE = 1.5  # radians: the end of the search, short of the involute's pole
RING_SPARE = 0.05  # modules, along the line of action, that a shortened ring's tips keep from the pinion's fillets
_MOST_ADVISED_SHIFT = 0.5  # modules: more would thin a small pinion's tips


@dataclass(frozen=True)
class Involutes:
    """A pair in its transverse section, in mm and radians. A ring's radius is negative, and so is its centre distance.

    With no backlash, the working pressure angle αw, the centre distance a and the profile shifts x obey

        inv αw = inv α + (x1 + x2) m tan α / (r1 + r2)        a cos αw = (r1 + r2) cos α
    """

    module: float
    radii: tuple[float, float]
    normal_angle: float
    angle: float  # the transverse pressure angle α

    @classmethod
    def from_design(cls, design: Cylindrical, radii: tuple[float, float]) -> "Involutes":
        normal_angle = np.radians(design.profile.pressure_angle or 0.0)
        transverse_angle = float(np.arctan(np.tan(normal_angle) * stretch_of(design)))
        return cls(module_of(design), radii, normal_angle, transverse_angle)

    @property
    def reference(self) -> float:
        """The centre distance with no shift."""
        return sum(self.radii)

    @property
    def _involute_per_shift(self) -> float:
        """What inv αw gains for each module of shift."""
        return self.module * np.tan(self.angle) / self.reference

    def shifts_for(self, distance: float, given: tuple[float, float] | None) -> tuple[float, float]:
        """Find the shifts that give a centre distance. The pinion's is as given, or else half of their sum."""
        reference = abs(self.reference)
        base_distance = reference * np.cos(self.angle)
        least_distance = base_distance / np.cos(LEAST_WORKING_ANGLE)
        if distance <= least_distance:
            raise Unsound(
                f"centre_distance: {distance:g} mm is too small for these teeth. "
                f"It must exceed {least_distance:.3f} mm",
                hints={"centre_distance": AtLeast((least_distance + reference) / 2)},
            )
        working_angle = np.arccos(base_distance / distance)
        shift_sum = float((involute(working_angle) - involute(self.angle)) / self._involute_per_shift)
        if not SHIFT_SUMS[0] <= shift_sum <= SHIFT_SUMS[1]:
            raise Unsound(
                f"centre_distance: it needs profile shifts that add up to {shift_sum:.2f}, which no teeth can take. "
                f"With none it is {reference:.3f} mm",
                "Change the teeth or the module",
                {"centre_distance": AtLeast(reference)},
            )
        if given and given[GEAR] and abs(sum(given) - shift_sum) > SAME_SHIFT:
            raise Unsound(
                f"centre_distance needs profile shifts that add up to {shift_sum:.4f}",
                "Mend them, or give 0 for the gear's",
                {"profile_shift": [given[PINION], round(shift_sum - given[PINION], 5)]},
            )
        pinion_shift = given[PINION] if given else shift_sum / 2
        return pinion_shift, shift_sum - pinion_shift

    def distance_for(self, shifts: tuple[float, float]) -> float:
        """Find the centre distance that some shifts need."""
        working_involute = involute(self.angle) + self._involute_per_shift * sum(shifts)
        if working_involute < involute(LEAST_WORKING_ANGLE):
            raise NoFlank(
                "profile.profile_shift: the shifts leave no working pressure angle", "Bring their sum nearer to 0"
            )
        working_angle = brentq(
            lambda angle: involute(angle) - working_involute, 0.0, _MOST_WORKING_ANGLE, xtol=LAST_DIGIT
        )
        return float(self.reference * np.cos(self.angle) / np.cos(working_angle))

    def _straight_depth(self, pinion: RackCut, edge_radius: float) -> float:
        """Find how far under the pitch line the tool's straight flank ends, and its round begins."""
        return float(pinion.depth - edge_radius * (1 - np.sin(self.normal_angle)))

    def ring_shortening(self, pinion: RackCut, ring_tip: float, distance: float, edge_radius: float | None) -> float:
        """Find what must come off a ring's tips, for them to stay on the pinion's involute.

        With no edge radius, that involute is counted on only down to the working depth. The line of action touches the
        ring's base circle at T2 and the pinion's at T1. The pinion's involute begins at F, so the ring's tip circle
        must cross the line no nearer to T2 than that:

            T2 ------------------- T1 --------- F ------- pitch point
               between_base_circles    to_foot
        """
        pinion_radius, ring_radius = np.abs(self.radii)
        cos = np.cos(self.angle)
        sin = np.sin(self.angle)
        straight_depth = -pinion.rack.trough
        if edge_radius is not None:
            straight_depth = max(straight_depth, self._straight_depth(pinion, edge_radius))
        to_foot = pinion_radius * sin - straight_depth / sin
        between_base_circles = np.sqrt(distance**2 - ((ring_radius - pinion_radius) * cos) ** 2)

        def excess_height(past_t1: float) -> float:
            radius = np.hypot(ring_radius * cos, past_t1 + between_base_circles)
            return float(radius - ring_radius + ring_tip)

        spare = RING_SPARE * self.module
        if edge_radius is not None and excess_height(max(to_foot, spare)) <= 0:
            return 0.0
        return max(excess_height(max(to_foot, 0.0) + spare), 0.0)

    def against_undercut(self, pinion: RackCut, edge_radius: float, even_shift: float) -> str | None:
        """Advise shifts that free the pinion of undercut, where `centre_distance` gave both members the same one."""
        # A tool undercuts once its straight flank reaches deeper than r sin²α.
        undercut_depths = np.abs(self.radii) * np.sin(self.angle) ** 2
        least_shifts = even_shift + (self._straight_depth(pinion, edge_radius) - undercut_depths) / self.module
        shift = max(float(np.ceil(100 * least_shifts[PINION]) / 100), 0.0)
        undercuts_gear = self.radii[GEAR] > 0 and 2 * even_shift - shift < least_shifts[GEAR]
        if shift > _MOST_ADVISED_SHIFT or undercuts_gear:
            return None
        return (
            f"centre_distance gave each member a profile shift of {even_shift:.3f}; "
            f"profile.profile_shift = [{shift:g}, 0] leaves the rest to the gear, and would mend it."
        )

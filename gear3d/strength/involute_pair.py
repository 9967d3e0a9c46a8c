"""Involute gears on parallel axes, as ISO 6336 and VDI 2736 see them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gear3d.names import GEAR, PINION
from gear3d.numerics import Array
from gear3d.strength.root_form import VirtualTeeth

_ORDINARY_THINNING = 0.05  # modules: teeth that backlash thins by less are rated at their nominal thickness


@dataclass(frozen=True, eq=False)
class InvolutePair:
    """A pair as it was built, in mm and radians. A ring's teeth, its diameters and the centre distance are negative.

    A *roll* is the tangent of the pressure angle at a point of an involute.
    """

    teeth: Array
    module: float  # normal
    pressure_angle: float
    helix: float
    shifts: Array
    thinning: Array  # of each tooth, in modules, beyond its shift
    centre_distance: float
    width: float  # of the teeth that meet
    overhangs: Array  # of each member's face, beyond either end of its mate's
    herringbone: bool
    tips: Array  # diameters, where the involutes end
    feet: Array  # where they begin
    roots: Array
    rims: Array  # the bores, or a ring's outside
    edge_radii: Array
    shaper_teeth: int  # of a ring
    crowning: float  # lengthwise, mm
    profile_crowning: float  # relief at both ends of the path of contact, mm
    misalignment: float  # across the face, mm

    @property
    def ratio(self) -> float:
        """u, the gear ratio."""
        return float(self.teeth[GEAR] / self.teeth[PINION])

    @property
    def diameters(self) -> Array:
        """d, of the reference circles."""
        return self.teeth * self.module / np.cos(self.helix)

    @property
    def transverse_angle(self) -> float:
        """α_t."""
        return float(np.arctan(np.tan(self.pressure_angle) / np.cos(self.helix)))

    @property
    def bases(self) -> Array:
        """d_b, the diameters of the base circles."""
        return self.diameters * np.cos(self.transverse_angle)

    @property
    def base_helix(self) -> float:
        """β_b."""
        return float(np.arcsin(np.sin(self.helix) * np.cos(self.pressure_angle)))

    @property
    def working_angle(self) -> float:
        """α_wt."""
        return float(np.arccos(self.bases.sum() / (2 * self.centre_distance)))

    def _pitches_to(self, diameters: Array) -> Array:
        """Count the base pitches along the line of action, from the pitch point to a diameter of each member."""
        rolls = np.sqrt(np.maximum((diameters / self.bases) ** 2 - 1, 0))
        return self.teeth / (2 * np.pi) * (rolls - np.tan(self.working_angle))

    @cached_property
    def tip_ratios(self) -> Array:
        """ε_1 and ε_2. A tip does not work past the foot of its mate's involute."""
        return np.minimum(self._pitches_to(self.tips), -self._pitches_to(self.feet)[::-1])

    def rolls_at(self, pitches: Array) -> Array:
        """Find each member's roll, some base pitches from the pitch point toward its own tip."""
        return np.tan(self.working_angle) + 2 * np.pi * pitches / self.teeth

    @property
    def profile_ratio(self) -> float:
        """ε_α, the transverse contact ratio."""
        return float(self.tip_ratios.sum())

    @property
    def overlap_ratio(self) -> float:
        """ε_β, of one helix."""
        return float(self.width / (2 if self.herringbone else 1) * np.sin(self.helix) / (np.pi * self.module))

    @property
    def root_widths(self) -> Array:
        """b in the root stress of each member. A wider face counts for up to one module at each end."""
        return self.width + 2 * np.minimum(self.overhangs, self.module)

    @property
    def total_ratio(self) -> float:
        """ε_γ."""
        return self.profile_ratio + self.overlap_ratio

    @property
    def zone_factor(self) -> float:
        """Z_H."""
        return float(
            np.sqrt(2 * np.cos(self.base_helix) / (np.cos(self.transverse_angle) ** 2 * np.tan(self.working_angle)))
        )

    @property
    def contact_ratio_factor(self) -> float:
        """Z_ε."""
        overlap = min(self.overlap_ratio, 1.0)
        return float(np.sqrt((4 - self.profile_ratio) / 3 * (1 - overlap) + overlap / self.profile_ratio))

    @property
    def helix_factor(self) -> float:
        """Y_β."""
        return float(1 - min(self.overlap_ratio, 1.0) * min(np.degrees(self.helix), 30.0) / 120)

    @property
    def dedenda(self) -> Array:
        """The dedenda of the basic racks, in modules."""
        return (self.diameters - self.roots) / (2 * self.module) + self.shifts

    @cached_property
    def virtual(self) -> VirtualTeeth:
        """The virtual spur gears. A ring's fillet is that of a rack whose round stands for its shaper's."""
        counts = self.teeth / (np.cos(self.base_helix) ** 2 * np.cos(self.helix))
        edge_radii = self.edge_radii / self.module
        added_by_shaper = np.maximum(self.dedenda - edge_radii, 0) ** 1.95 / (3.156 * 1.036**self.shaper_teeth)
        edge_radii = np.where(self.teeth < 0, edge_radii + added_by_shaper, edge_radii)
        thickening = np.where(np.abs(self.thinning) > _ORDINARY_THINNING, -self.thinning / 2, 0.0)
        return VirtualTeeth(counts, self.shifts, thickening, self.dedenda, edge_radii)

    @property
    def virtual_profile_ratio(self) -> float:
        """ε_αn, the contact ratio of the virtual spur gears."""
        return self.profile_ratio / np.cos(self.base_helix) ** 2

    @property
    def virtual_tips(self) -> Array:
        """The tip diameters of the virtual spur gears, in modules."""
        return self.virtual.count + (self.tips - self.diameters) / self.module

    def stribeck_pressure(self, force: float) -> float:
        """Find F_t (u + 1) / (d_1 b u), in MPa. The contact stress grows as its root."""
        return force / (self.diameters[PINION] * self.width) * (1 + 1 / self.ratio)

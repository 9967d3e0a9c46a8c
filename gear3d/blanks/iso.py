"""The dimensions of bevel and hypoid blanks by clause 7 of ISO 23509.

An array has the shape (2,), for (pinion, gear), unless it says otherwise. One of shape (2, 2) has a row for the toe
and one for the heel.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gear3d.blanks.pitch_cones import PitchCones
from gear3d.names import GEAR, HEEL, PINION, TOE, PairMember
from gear3d.numerics import Array

_DRIVE = 0
_COAST = 1


class _PinionCone(NamedTuple):
    """A face or root cone of the pinion, in radians."""

    offset_angle: float
    angle: float


@dataclass(frozen=True, eq=False)
class Dimensions:
    """The sizes of both blanks and of their teeth, in mm and radians."""

    cones: PitchCones
    addenda: Array  # at the mean point
    dedenda: Array
    addendum_angle: float  # the gear's
    dedendum_angle: float  # the gear's
    pressure_angles: Array  # drive and coast, as generated
    thickness: float  # half of what the pinion's tooth gains over half a pitch, in mean normal modules
    backlash: float  # transverse, at the heel
    to_apex: bool = False  # the pinion's tips run to the apex, not parallel to the gear's root
    whole_width: bool = True  # method 3 rounds the pinion's face up to whole millimetres
    pinion_width: float | None = None  # in place of the one that the method gives

    @property
    def clearance(self) -> float:
        return float(self.dedenda[GEAR] - self.addenda[PINION])

    def _opposite_cone(self, tilt: float) -> _PinionCone:
        """Return the pinion's cone that faces the gear's cone which lies at the angle `tilt` to its pitch cone."""
        cones = self.cones
        offset = cones.initial.offset
        shaft_angle = cones.initial.shaft_angle
        gear_angle = cones.angles[GEAR] + tilt
        if not offset:
            return _PinionCone(0.0, shaft_angle - gear_angle)
        cos, sin = np.cos(gear_angle), np.sin(gear_angle)
        from_crossing = cones.distances[GEAR] * np.cos(tilt) - cones.apexes[GEAR] * cos  # along the gear's cone
        auxiliary_angle = np.arctan(-offset * cos / (np.tan(shaft_angle) * from_crossing))
        sine = np.clip(offset * np.cos(auxiliary_angle) * sin / from_crossing, -1, 1)
        offset_angle = np.arcsin(sine) - auxiliary_angle
        pinion_angle = np.arcsin(np.sin(shaft_angle) * cos * np.cos(offset_angle) - np.cos(shaft_angle) * sin)
        return _PinionCone(offset_angle, pinion_angle)

    @cached_property
    def face_angles(self) -> Array:
        pinion = self._opposite_cone(-self.dedendum_angle).angle
        if self.to_apex:
            pinion = self.cones.angles[PINION] + np.arctan(self.addenda[PINION] / self.cones.distances[PINION])
        return np.array([pinion, self.cones.angles[GEAR] + self.addendum_angle])

    @cached_property
    def root_angles(self) -> Array:
        pinion = self._opposite_cone(self.addendum_angle).angle
        if self.to_apex:
            pinion = self.cones.angles[PINION] - np.arctan(self.dedenda[PINION] / self.cones.distances[PINION])
        return np.array([pinion, self.cones.angles[GEAR] - self.dedendum_angle])

    @cached_property
    def reaches(self) -> Array:
        """The lengths along each pitch cone from the mean point to the toe (negative) and the heel, shape (2, 2)."""
        cones = self.cones
        to_heel = cones.initial.gear_diameter / (2 * np.sin(cones.angles[GEAR])) - cones.distances[GEAR]
        gear_reaches = np.array([to_heel - cones.initial.face_width, to_heel])
        pinion_reaches = self._pinion_reaches(gear_reaches)
        if self.pinion_width:
            pinion_reaches = pinion_reaches.mean() + np.array([-0.5, 0.5]) * self.pinion_width
        return np.column_stack([pinion_reaches, gear_reaches])

    def _pinion_reaches(self, gear_reaches: Array) -> Array:
        """Return the pinion's reaches to toe and heel. A hypoid's lies askew on the gear, and so is longer."""
        cones = self.cones
        method = cones.initial.method
        offset_angle = cones.offset_angle
        if method == 1:
            ratio = cones.initial.ratio
            pinion_cos, gear_cos = np.cos(cones.angles)
            slope = np.sin(offset_angle) * gear_cos / (ratio * pinion_cos + gear_cos * np.cos(offset_angle))
            auxiliary_angle = np.arctan(slope)
            reaches = gear_reaches * np.cos(auxiliary_angle) / np.cos(offset_angle - auxiliary_angle)
            in_root_plane = self._opposite_cone(-self.dedendum_angle).offset_angle
            axial_increment = self.addenda.sum() * abs(np.sin(in_root_plane)) * (1 - 1 / ratio)
            face_angle = self.face_angles[PINION]
            axial_per_length = np.cos(face_angle) / np.cos(face_angle - cones.angles[PINION])
            return reaches + np.array([-axial_increment, axial_increment]) / axial_per_length
        if method == 2:
            return gear_reaches / np.cos(offset_angle) ** 2
        if method == 3:
            reaches = self._on_pinion_generator(gear_reaches)
            width = np.ptp(reaches) + 3 * cones.normal_module * abs(np.tan(offset_angle))
            if self.whole_width:
                width = np.floor(width + 1)
            return reaches + np.array([-0.5, 0.5]) * (width - np.ptp(reaches))
        return gear_reaches

    def _on_pinion_generator(self, along_gear: Array) -> Array:
        """Turn places (...) on the gear's generator about its apex, onto the pinion's. 0 is the mean point."""
        mean = self.cones.distances[GEAR]
        cos, sin = np.cos(self.cones.offset_angle), np.sin(self.cones.offset_angle)
        return np.sqrt(np.maximum((mean + along_gear) ** 2 - (mean * sin) ** 2, 0)) - mean * cos

    @property
    def end_addenda(self) -> Array:
        """The addenda at the toe and the heel of each member, shape (2, 2)."""
        return self.addenda + self.reaches * np.tan(self.face_angles - self.cones.angles)

    @property
    def end_dedenda(self) -> Array:
        """The dedenda at the toe and the heel of each member, shape (2, 2)."""
        return self.dedenda + self.reaches * np.tan(self.cones.angles - self.root_angles)

    @property
    def _pinion_ends(self) -> Array:
        """The gear's cone distance at the pinion's toe and heel, shape (2,)."""
        return np.abs(self.cones.distances[GEAR] + self.reaches[:, PINION] * np.exp(1j * self.cones.offset_angle))

    @property
    def end_spirals(self) -> Array:
        """The spiral angles at the toe and the heel of each member, shape (2, 2)."""
        cones = self.cones
        on_gear = self._pinion_ends
        offset_angles = np.arcsin(np.clip(cones.distances[GEAR] * np.sin(cones.offset_angle) / on_gear, -1, 1))
        pinion = cones.spiral_at(on_gear) + offset_angles
        gear = cones.spiral_at(cones.distances[GEAR] + self.reaches[:, GEAR])
        return np.column_stack([pinion, gear])

    @property
    def thicknesses(self) -> Array:
        """The teeth's normal circular thicknesses at the mean point. Each member gives up half of the backlash."""
        cones = self.cones
        mean_backlash = self.backlash * 2 * cones.radii[GEAR] / cones.initial.gear_diameter
        normal_backlash = mean_backlash * np.cos(cones.spirals[GEAR])
        return cones.normal_module * (np.pi / 2 + np.array([2, -2]) * self.thickness) - normal_backlash / 2

    def with_thicknesses(self, pinion: float | None, gear: float | None) -> "Dimensions":
        """Return the pair with other `thicknesses`. One alone keeps the backlash; both may leave a negative one."""
        cones = self.cones
        dimensions = self
        if pinion and gear:
            mean_backlash = (np.pi * cones.normal_module - pinion - gear) / np.cos(cones.spirals[GEAR])
            dimensions = replace(self, backlash=mean_backlash * cones.initial.gear_diameter / (2 * cones.radii[GEAR]))
        now = dimensions.thicknesses
        pinion_gain = pinion - now[PINION] if pinion else now[GEAR] - gear if gear else 0.0
        return replace(dimensions, thickness=self.thickness + pinion_gain / (2 * cones.normal_module))

    def symbols(self) -> dict[str, float]:
        """Return every dimension under the standard's own symbol, in mm and degrees; 1 is the pinion and 2 the gear."""
        symbols = self._pair_symbols()
        for name, values in self._member_symbols().items():
            for member in PairMember:
                symbols[f"{name}{member + 1}"] = values[member]
        return {name: float(value) + 0.0 for name, value in symbols.items()}  # adding zero turns -0.0 into 0.0

    def _member_symbols(self) -> dict[str, Array]:
        """Return the symbols that have a value for each member, shape (2,)."""
        cones = self.cones
        deg = np.degrees
        cos = np.cos(cones.angles)
        sin = np.sin(cones.angles)
        apexes = cones.apexes
        ends = cones.distances + self.reaches
        addenda = self.end_addenda
        dedenda = self.end_dedenda
        pressure_angle = self.pressure_angles.mean()
        theta_a = self.face_angles - cones.angles
        theta_f = cones.angles - self.root_angles
        virtual_diameters = 2 * cones.radii / (cos * (1 - (np.sin(cones.spirals) * np.cos(pressure_angle)) ** 2))
        from_shift = (self.addenda - self.addenda.mean()) * np.tan(pressure_angle)
        half_angles = self.thicknesses / virtual_diameters
        symbols = {
            "delta": deg(cones.angles),
            "delta_a": deg(self.face_angles),
            "delta_f": deg(self.root_angles),
            "theta_a": deg(theta_a),
            "theta_f": deg(theta_f),
            "beta_m": deg(cones.spirals),
            "Rm": cones.distances,
            "dm": 2 * cones.radii,
            "b": np.ptp(self.reaches, axis=0),
            "tz": apexes,
            "tzm": cones.distances * cos - apexes,
            "tzF": apexes
            - (cones.distances * np.sin(theta_a) - self.addenda * np.cos(theta_a)) / np.sin(self.face_angles),
            "tzR": apexes
            + (cones.distances * np.sin(theta_f) - self.dedenda * np.cos(theta_f)) / np.sin(self.root_angles),
            "ht": (addenda[HEEL] + dedenda[HEEL]) * np.cos(theta_f),
            "dmn": virtual_diameters,
            "xsm": (self.thicknesses / 2 - from_shift) / cones.normal_module - np.pi / 4,
            "ham": self.addenda,
            "hfm": self.dedenda,
            "smn": self.thicknesses,
            "smt": self.thicknesses / np.cos(cones.spirals),
            "smnc": virtual_diameters * np.sin(half_angles),
            "hamc": self.addenda + virtual_diameters * np.sin(half_angles / 2) ** 2 * cos,
        }
        for end, letter, crown_letter in ((TOE, "i", "i"), (HEEL, "e", "o")):
            symbols |= {
                f"R{letter}": ends[end],
                f"b{letter}": np.abs(self.reaches[end]),
                f"beta_{letter}": deg(self.end_spirals[end]),
                f"ha{letter}": addenda[end],
                f"hf{letter}": dedenda[end],
                f"h{letter}": addenda[end] + dedenda[end],
                f"d{letter}": 2 * ends[end] * sin,
                f"da{letter}": 2 * (ends[end] * sin + addenda[end] * cos),
                f"df{letter}": 2 * (ends[end] * sin - dedenda[end] * cos),
                f"tx{crown_letter}": ends[end] * cos - addenda[end] * sin - apexes,
            }
        return symbols

    def _pair_symbols(self) -> dict[str, Any]:
        """Return the symbols that have one value for the pair."""
        cones = self.cones
        deg = np.degrees
        spirals_at_pinion_ends = deg(cones.spiral_at(self._pinion_ends))
        face_hobbing = {}
        if cones.initial.blade_groups:
            face_hobbing = {"nu": deg(cones.lead_angle), "rho_b": cones.base_radius}
        limit = cones.limit_pressure_angle
        return {
            "u": cones.initial.ratio,
            "m_mn": cones.normal_module,
            "met2": cones.initial.gear_diameter / cones.initial.teeth[GEAR],
            "zeta_m": deg(cones.axial_offset_angle),
            "zeta_mp": deg(cones.offset_angle),
            "ap": cones.distances[GEAR] * np.sin(cones.offset_angle),
            "alpha_lim": deg(limit),
            "alpha_nD": deg(self.pressure_angles[_DRIVE]),
            "alpha_nC": deg(self.pressure_angles[_COAST]),
            "alpha_eD": deg(self.pressure_angles[_DRIVE] - limit),
            "alpha_eC": deg(self.pressure_angles[_COAST] + limit),
            "c_be2": self.reaches[HEEL, GEAR] / cones.initial.face_width,
            "zeta_R": deg(self._opposite_cone(-self.dedendum_angle).offset_angle),
            "zeta_o": deg(self._opposite_cone(self.addendum_angle).offset_angle),
            "bp1": np.ptp(self._on_pinion_generator(self.reaches[:, GEAR])),
            "b1A": -self._on_pinion_generator(self.reaches[TOE, GEAR]),
            "Ri21": self._pinion_ends[TOE],
            "Re21": self._pinion_ends[HEEL],
            "beta_i21": spirals_at_pinion_ends[TOE],
            "beta_e21": spirals_at_pinion_ends[HEEL],
            **face_hobbing,
            "c": self.clearance,
            "hmw": self.addenda.sum(),
            "hm": self.addenda[GEAR] + self.dedenda[GEAR],
        }

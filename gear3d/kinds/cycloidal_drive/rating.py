"""A disc and its ring under a load: the forces and pressures at the pins, and the safety of the flanks."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gear3d.checks.spec import Claim
from gear3d.contact.flank import plain
from gear3d.contact.transmission import ARC_SECONDS
from gear3d.kinds.cycloidal_drive.forces import Contact, OutputLoad, RingLoad, bearing_loads, output_load, ring_load
from gear3d.kinds.cycloidal_drive.pair import DiscInRing, holes_of, wheel_of
from gear3d.kinds.kind import Figures
from gear3d.names import PINION
from gear3d.strength.duty import Duty, Rating
from gear3d.strength.endurance import contact_strength
from gear3d.strength.materials import Material, material_of

_METHOD = "Hertz pressure at the pins"


class _Loads(NamedTuple):
    ring: RingLoad
    output: OutputLoad


def _compliance(*materials: Material) -> float:
    return sum((1 - material.poisson_ratio**2) / material.youngs_modulus for material in materials)


def _loads(design: DiscInRing, duty: Duty, torque: float) -> _Loads:
    """Put a torque, in N mm, on the disc."""
    at_pins = Contact(design.face_width, _compliance(*duty.materials))
    in_holes = Contact(design.face_width, _compliance(duty.materials[PINION], material_of(design.output_material)))
    return _Loads(ring_load(wheel_of(design), torque, at_pins), output_load(holes_of(design), torque, in_holes))


def rate(claim: Claim, duty: Duty) -> Rating:
    """Hold the greatest pressure at a pin against the pitting limits of ISO 6336-2. A lobe has no root to rate."""
    design = DiscInRing(**claim.keys)
    face_factor = duty.key("face_load_factor", 1.0)
    ring = _loads(design, duty, duty.torque * duty.outer_factor).ring
    worst = np.unravel_index(np.argmax(ring.pressures), ring.pressures.shape)
    relative_radius = float(1 / ring.curvatures[worst])

    # Each pin meets each disc in a place of its own. And the flanks pass each other far slower than the pitch circles.
    own = replace(duty, load=duty.load.model_copy(update={"contacts": (1, 1)}))
    speed = duty.pitch_line_speed(design.pin_circle / design.teeth[1])
    limits = duty.property_of_each("contact_limit")
    factors = {"KHbeta": face_factor, "rho": relative_radius, **duty.outer_factors}
    is_plastic = [material.plastic for material in duty.materials]
    if not all(is_plastic):
        of_metals, of_endurance = contact_strength(own, relative_radius, speed)
        limits = np.where(is_plastic, limits, of_metals)
        factors |= of_endurance
    return Rating(
        method=_METHOD,
        nominal_contact_stress=float(_loads(design, duty, duty.torque).ring.pressures.max()),
        contact_stress=np.full(2, ring.pressures[worst] * np.sqrt(face_factor)),
        contact_strength=limits,
        factors=factors,
        rates_roots=False,
    )


def _at_ring(ring: RingLoad) -> Figures:
    """Give the figures of the ring's pins, with the force and the pressure on one as it passes the eccentricity."""
    forces = ring.sharing.forces
    order = np.argsort(ring.angles, axis=None)
    on_loaded_half = order[: len(order) // 2 + 1]
    return {
        "greatest_force": float(forces.max()),
        "peak_pressure": float(ring.pressures.max()),
        "fewest_in_contact": int(np.count_nonzero(forces, axis=1).min()),
        "angle": plain(np.degrees(ring.angles).flat[on_loaded_half], 4),
        "force": plain(forces.flat[on_loaded_half], 4),
        "pressure": plain(ring.pressures.flat[on_loaded_half], 2),
    }


def under_load(claim: Claim, duty: Duty) -> Figures:
    """Give the report's `loaded`, for the disc that bears the most. Shocks and friction are left out."""
    torque = duty.torque * duty.mesh_load_factor
    ring, output = _loads(DiscInRing(**claim.keys), duty, torque)
    turn = ring.sharing.turn
    deflection = float(np.mean(turn - ring.sharing.free_turn))
    on_eccentric = bearing_loads(ring, output)
    return {
        "torque": torque / 1000,
        "peak_pressure": float(ring.pressures.max()),
        "transmission_error": float(np.ptp(turn)) * ARC_SECONDS,
        "deflection": deflection * ARC_SECONDS,
        "greatest_share": float((ring.sharing.forces * ring.levers).max() / torque),
        "pins": _at_ring(ring),
        "output_pins": {
            "greatest_force": float(output.sharing.forces.max()),
            "peak_pressure": float(output.pressures.max()),
            "fewest_in_contact": int(np.count_nonzero(output.sharing.forces, axis=1).min()),
        },
        "bearing": {
            "greatest_force": float(np.abs(on_eccentric).max()),
            "tangential": abs(float(on_eccentric.imag.mean())),
            "radial": -float(on_eccentric.real.mean()),
        },
    }

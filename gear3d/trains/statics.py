"""The torques in a set. They are the transposed system of its speeds.

Each mesh or coupling puts a torque on its gear, and -ratio times that on its pinion. The rows that tell how those two
turn with the joints also tell what the torques do to the joints, and each joint that is not held is in balance.
Parallel meshes leave that undetermined. The solution of least norm lets them share equally.

Friction changes only the torque on a mesh's pinion, by a factor that depends on which of its members drives.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gear3d.errors import OurFault
from gear3d.names import GEAR, PINION
from gear3d.numerics import Array
from gear3d.tolerances import EXACT, ROUNDING
from gear3d.trains.graph import Graph
from gear3d.trains.pairing import Efficiency


class Torques(NamedTuple):
    """A set in balance, with a torque of 1 on the joint that drives. Each is about its member's own Z."""

    in_ties: Array  # on the pinion and the gear of each mesh, and then of each coupling; shape (tie, 2)
    outside: Array  # on each joint, from its shaft or from what holds it; shape (joint,)


def _rows(graph: Graph) -> Array:
    """Stack the rows of the meshes and the couplings; shape (tie, 2, joint)."""
    return np.array([tie.rows for tie in graph.meshes + graph.couplings])


def _balanced(graph: Graph, driver: str, driven: str, factors: Array) -> Torques:
    """Balance the set. `factors` (tie,) multiply the torque that each tie's pinion would bear without friction."""
    ratios = np.array([tie.ratio for tie in graph.meshes + graph.couplings])
    per_unit = np.column_stack([-ratios * factors, np.ones(len(ratios))])
    on_joints = np.einsum("tm,tmj->jt", per_unit, _rows(graph))
    is_known = np.array([name != driven and name not in graph.held for name in graph.joints])
    applied = np.array([float(name == driver) for name in graph.joints])
    on_gears = np.linalg.lstsq(on_joints[is_known], -applied[is_known], rcond=None)[0]
    on_gears[np.abs(on_gears) < EXACT * np.abs(on_gears).max()] = 0.0
    return Torques(per_unit * on_gears[:, None], np.where(is_known, applied, -on_joints @ on_gears))


def nominal_torques(graph: Graph) -> Torques:
    """Find the torques without friction, for a torque of 1 on the input."""
    return _balanced(graph, graph.input, graph.output, np.ones(len(graph.meshes + graph.couplings)))


def _efficiency_from(graph: Graph, driver: str, driven: str, ties: Sequence[Efficiency]) -> float:
    """Find the share of the power that gets from one end to the other. It is 0 if the set locks.

    Friction may turn the flow of power in a mesh round. So solve again, until each loses in the way that it drives.
    """
    speeds = graph.speeds / graph.speed(driver)
    gear_speeds = _rows(graph)[:, GEAR] @ speeds
    forward, backward = np.transpose(ties)
    factors = np.ones(len(ties))
    for _ in range(len(ties) + 2):
        torques = _balanced(graph, driver, driven, factors)
        into_gears = torques.in_ties[:, GEAR] * gear_speeds
        if (forward[into_gears > ROUNDING] <= 0).any() or (backward[into_gears < -ROUNDING] <= 0).any():
            return 0.0
        fitting = np.where(into_gears > 0, 1 / np.maximum(forward, EXACT), np.maximum(backward, EXACT))
        if np.array_equal(fitting, factors):
            end = graph.joints.index(driven)
            return max(float(-torques.outside[end] * speeds[end]), 0.0)
        factors = fitting
    raise OurFault(f"no flow of power fits the losses of the meshes when the {driver} drives")


def efficiency_of(graph: Graph, ties: Sequence[Efficiency]) -> Efficiency:
    """Find a set's efficiency both ways, from that of each mesh and then of each coupling."""
    ends = (graph.input, graph.output)
    return Efficiency(_efficiency_from(graph, *ends, ties), _efficiency_from(graph, *ends[::-1], ties))


def output_backlash(graph: Graph, plays: Sequence[float]) -> float:
    """Find the angle through which the output turns while the input is held, by virtual work.

    `plays` are the free angles of each mesh's gear, and then of each coupling.
    """
    return float(np.abs(nominal_torques(graph).in_ties[:, GEAR]) @ plays * abs(graph.speed(graph.output)))


def pinion_speeds(graph: Graph, speeds: Array) -> Array:
    """Return the speed (mesh,) of each mesh's pinion, seen from the part that holds both axes."""
    return np.array([mesh.rows[PINION] @ speeds for mesh in graph.meshes])

"""The speeds and the phases of a set's joints.

Seen from the part that holds both its axes, a mesh is a pair like any other. So it is one linear equation in the angles
of the joints:

    gear's angle - ratio × pinion's angle = 0,    to whole pitches of the gear

The speeds obey the same equations, once the input's is 1 and those of the held joints are 0. Angles are radians.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gear3d.errors import OurFault
from gear3d.kinematics.assembly import Ratio
from gear3d.kinematics.se3 import about_z, inverse
from gear3d.names import GEAR, PINION, PairMember
from gear3d.numerics import TAU, Array, plan
from gear3d.tolerances import EXACT, ROUNDING
from gear3d.trains.train import GearMesh, Joint, Train

_TRIAL_TURN = 0.5  # radians, by which one joint is turned to see what each mesh makes of it
_LEAST_POSES = 24
_LONGEST_STEP = np.radians(40)  # of the input, from pose to pose


class Coupling(NamedTuple):
    """Two instances on parallel axes that turn alike, as a cycloidal disc and the pins of its output do."""

    between: tuple[str, str]
    positions: int = 1  # in a turn, in which the two fit together
    backlash: float = 0.0  # the angle through which one turns while the other is held


class Equation(NamedTuple):
    """A mesh or a coupling. Each member's angle is its `rest` angle, plus its row times the joints' angles."""

    rows: Array  # of the pinion and of the gear, shape (2, joint); a coupling counts all on its second member
    rest: Array  # shape (2,)
    ratio: float  # the gear's turns for one of the pinion
    pitch: float  # the gear's

    @property
    def row(self) -> Array:
        """What the left side gains for a radian of each joint, shape (joint,)."""
        return self.rows[GEAR] - self.ratio * self.rows[PINION]

    def miss(self, angles: Array) -> Array:
        """Return how far the gear is from fitting (...), at some angles of the joints (..., joint)."""
        left_side = angles @ self.row + self.rest[GEAR] - self.ratio * self.rest[PINION]
        return left_side - self.pitch * np.round(left_side / self.pitch)


@dataclass(frozen=True, eq=False)
class Graph:
    """How the joints of a set are tied together."""

    joints: tuple[str, ...]
    meshes: tuple[Equation, ...]  # in the order of the train's
    couplings: tuple[Equation, ...]
    input: str
    output: str
    held: tuple[str, ...]  # the joints that do not turn on their carrier, or on the ground
    speeds: Array  # of each joint on its carrier, for one turn of the input; shape (joint,)

    def speed(self, joint: str) -> float:
        return float(self.speeds[self.joints.index(joint)])


def _poses_at_rest(train: Train, names: Sequence[str]) -> list[Array]:
    return [train.joint_pose(name, np.zeros(())) for name in names]


def _mesh_angles(train: Train, mesh: GearMesh) -> Array:
    """Find each gear's angle (2,) from where its pair has it at t = 0, by where it sees the axis of its mate."""
    poses = [pose @ seat for pose, seat in zip(_poses_at_rest(train, mesh.between), mesh.seats, strict=True)]
    angles = []
    for member in PairMember:
        as_proved = mesh.pairing.assembly.relative(member.other, 0.0)
        as_placed = inverse(poses[member]) @ poses[member.other]
        # The mate's origin may lie on this axis, as a bevel's does. Then the direction of its Z tells.
        column = 3 if abs(plan(as_proved[:3, 3])) > abs(plan(as_proved[:3, 2])) else 2
        angles.append(np.angle(plan(as_proved[:3, column]) / plan(as_placed[:3, column])))
    return np.array(angles)


def _angles(train: Train, tie: GearMesh | Coupling) -> Array:
    if isinstance(tie, GearMesh):
        return _mesh_angles(train, tie)
    first, second = _poses_at_rest(train, tie.between)
    return np.array([0.0, np.angle(plan((inverse(first) @ second)[:3, 0]))])


def _turned(joint: Joint, angle: float) -> Joint:
    return replace(joint, frame=joint.frame @ about_z(angle))


def _bearers(train: Train, name: str | None) -> list[str]:
    """List a joint, and those that carry it."""
    return [] if name is None else [name, *_bearers(train, train.joints[name].carrier)]


def _equation(train: Train, tie: GearMesh | Coupling) -> Equation:
    """Turn each joint by itself. A member of the mesh turns with it, against it, or not at all."""
    rest = _angles(train, tie)
    names = list(train.joints)
    rows = np.zeros((2, len(names)))
    for name in {bearer for member in tie.between for bearer in _bearers(train, member)}:
        trial = replace(train, joints=train.joints | {name: _turned(train.joints[name], _TRIAL_TURN)})
        change = np.angle(np.exp(1j * (_angles(trial, tie) - rest)))
        rows[:, names.index(name)] = np.round(change / _TRIAL_TURN)
    if isinstance(tie, Coupling):
        return Equation(rows, rest, 1.0, TAU / tie.positions)
    ratio = float(tie.pairing.assembly.law(np.array(1.0)))
    return Equation(rows, rest, ratio, TAU / tie.gears[GEAR].surface.repeats)


def _speeds(equations: Sequence[Equation], joints: Sequence[str], driver: str, held: Collection[str]) -> Array:
    """Solve for the speed of each joint (joint,), for one turn of the driver."""
    rows = np.array([equation.row for equation in equations])
    speeds = np.array([float(name == driver) for name in joints])
    is_unknown = np.array([name != driver and name not in held for name in joints])
    speeds[is_unknown], _, rank, _ = np.linalg.lstsq(rows[:, is_unknown], -rows @ speeds, rcond=None)
    if rank < is_unknown.sum() or np.abs(rows @ speeds).max() > ROUNDING:
        raise OurFault(f"the meshes do not give the set one motion when the {driver} turns")
    return np.where(np.abs(speeds) < EXACT, 0.0, speeds)


def _phases(equations: Sequence[Equation], count: int) -> Array:
    """Set the joints one after the other, each so that it fits those before it. The shape is (joint,).

    A joint that closes a loop may not fit at all, and then the proof fails: the kind must heed the rule of assembly.
    """
    phases = np.zeros(count)
    for joint in range(count):
        closed = [equation for equation in equations if np.flatnonzero(equation.row)[-1] == joint]
        if not closed:
            continue
        first = closed[0]
        pitches = np.arange(round(TAU * abs(first.row[joint]) / first.pitch))
        trials = np.tile(phases, (len(pitches), 1))
        trials[:, joint] = (pitches * first.pitch - first.miss(phases)) / first.row[joint]
        misses = np.max([np.abs(equation.miss(trials)) for equation in closed], axis=0)
        phases = trials[np.argmax(misses <= misses.min() + ROUNDING)]
    return phases


def _times(meshes: Sequence[GearMesh], pinion_speeds: Sequence[float]) -> Array:
    """Step the input (step,) until each mesh that runs has passed a pitch."""
    cycles = [mesh.pairing.assembly.cycle for mesh in meshes]
    span = max(cycle / abs(speed) for cycle, speed in zip(cycles, pinion_speeds, strict=True) if abs(speed) > EXACT)
    return np.linspace(0, span, max(_LEAST_POSES, int(np.ceil(span / _LONGEST_STEP))) + 1)


def set_running(
    at_rest: Train, couplings: Sequence[Coupling], driver: str, output: str, held: Collection[str]
) -> tuple[Train, Graph]:
    """Phase the joints of a train that has only its axes in place, and give each its speed."""
    names = tuple(at_rest.joints)
    of_meshes = tuple(_equation(at_rest, mesh) for mesh in at_rest.meshes)
    of_couplings = tuple(_equation(at_rest, coupling) for coupling in couplings)
    speeds = _speeds(of_meshes + of_couplings, names, driver, held)
    phases = _phases(of_meshes + of_couplings, len(names))

    joints = {
        name: replace(_turned(at_rest.joints[name], phase), turn=Ratio(speed) if speed else None)
        for name, phase, speed in zip(names, phases.tolist(), speeds.tolist(), strict=True)
    }
    pinion_angles = [
        Ratio(float(equation.rows[PINION] @ speeds), float(equation.rows[PINION] @ phases + equation.rest[PINION]))
        for equation in of_meshes
    ]
    meshes = tuple(replace(mesh, pinion_angle=angle) for mesh, angle in zip(at_rest.meshes, pinion_angles, strict=True))
    times = _times(meshes, [angle.turns for angle in pinion_angles])
    graph = Graph(names, of_meshes, of_couplings, driver, output, tuple(held), speeds)
    return replace(at_rest, joints=joints, meshes=meshes, times=times), graph


class Service(NamedTuple):
    """How a set runs under its load."""

    driver: str  # the joint at which the power comes in
    speeds: Array  # of each joint on its carrier, for one turn of the input; shape (joint,)


def service_of(at_rest: Train, graph: Graph, driver: str | None) -> Service:
    """Return the motion of the poses; or, if a held joint is the `driver`, that of an axle which runs straight."""
    if driver is None:
        return Service(graph.input, graph.speeds)
    straight = _equation(at_rest, Coupling((graph.input, graph.output)))
    held = [name for name in graph.held if name != driver]
    return Service(driver, _speeds((*graph.meshes, *graph.couplings, straight), graph.joints, graph.input, held))


def ratio_of(train: Train, graph: Graph) -> float:
    """Return the input's turns for one of the output. It is negative if they turn opposite ways on parallel axes."""
    ratio = 1 / graph.speed(graph.output)
    driver, output = _poses_at_rest(train, (graph.input, graph.output))
    cosine = float(driver[:3, 2] @ output[:3, 2])
    signed = ratio * np.sign(cosine) if abs(cosine) > 1 - ROUNDING else abs(ratio)
    return float(f"{signed:.12g}")  # the last digits are only the arithmetic's

"""What viewer.js draws: each part's triangles, each instance's joints, and the views."""

import base64
import zlib
from typing import Any

import numpy as np

from gear3d.kinematics.se3 import inverse, transform, translation
from gear3d.loaded.analysis import LoadedCycle
from gear3d.names import PINION, PairMember
from gear3d.numerics import TAU, Array, dot
from gear3d.solids.mesh import Mesh
from gear3d.trains.train import Train
from gear3d.views.pressure import bands, paint
from gear3d.views.scene import Heading, Scene, camera
from gear3d.views.shots import CloseUp, Shots

_LAW_ENTRIES = 721  # in the table of a changing ratio: every half degree of a whole turn
_CREASE = 0.85  # the cosine between two faces' normals, under which their edge is drawn
_CALM = 0.8  # radians a second: no part turns faster, unless the output would seem to stand still
_SLOWEST_OUTPUT = 0.08  # radians a second
_MOST_TEETH_A_SECOND = 10  # more would seem to run backward on a slow screen
_FRAMING_STEPS = 37  # of a whole turn. It is prime, so that a fast carrier is not always caught in one place
_FRAMING_POINTS = 500  # of a part that travels, about


def _creases(points: Array, normals: Array, faces: Array) -> Array:
    """The pairs of vertices (k, 2) along which two faces meet at an angle. Points, normals (n, 3); faces (m, 3)."""
    edges = np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1).reshape(-1, 2)
    _, places = np.unique(points, axis=0, return_inverse=True)
    # Sorted by the places of its ends, an edge lies beside its twin, which runs the other way.
    ends = np.sort(places[edges], axis=1)
    pairs = edges[np.lexsort(ends.T)].reshape(-1, 2, 2)
    edge = pairs[:, 0]
    twin = pairs[:, 1]
    return edge[dot(normals[edge[:, 0]], normals[twin[:, 1]]) < _CREASE]


def packed(array: Array) -> str:
    """The bytes of an array of any shape, as `unpack` in viewer.js reads them."""
    return base64.b64encode(zlib.compress(array.tobytes(), 4)).decode()


def _part(mesh: Mesh, lift: float, colour: tuple[float, ...]) -> dict[str, Any]:
    """Pack one part's triangles for the viewer, in the frame of its teeth."""
    points, normals, faces = mesh.shaded()
    return {
        "vertices": packed(np.hstack([points - [0, 0, lift], normals]).astype("<f4")),
        "indices": packed(np.append(faces, _creases(points, normals, faces)).astype("<u4")),
        "colour": colour,
        "corners": faces.size,
    }


def _joints(train: Train, name: str | None, input_angles: Array) -> list[dict[str, Any]]:
    """List the joints from the ground to an instance, each with its turn and slide at the input's angles (n,)."""
    if name is None:
        return []
    joint = train.joints[name]
    at_rest = np.zeros_like(input_angles)
    tables = {
        "frame": joint.frame.T.ravel().tolist(),
        "turn": (joint.turn(input_angles) if joint.turn else at_rest).tolist(),
        "slide": (joint.slide(input_angles) if joint.slide else at_rest).tolist(),
        "direction": joint.direction,
    }
    return [*_joints(train, joint.carrier, input_angles), tables]


def _swing(train: Train) -> tuple[float, float] | None:
    """Return the input's angles between which sectors or a rack stay in mesh; None if it can turn on."""
    if train.sweep is not None:
        return 0.0, train.sweep
    if not train.rack_meshes:
        return None
    first, last = train.rack_meshes[0].motion.stroke
    return min(first, 0.0), max(last, 0.0)


def _speeds(train: Train, ratio: float) -> tuple[float, float]:
    """Return the input's radians a second, in a close view and in that of the whole."""
    if not train.gear_parts and not train.meshes:
        return 0.0, 0.0
    # The teeth that pass in each mesh for a radian of the input.
    rates = [
        abs(float(np.diff(mesh.pinion_angle(np.arange(2.0)))[0])) * mesh.gears[PINION].figures["teeth"] / TAU
        for mesh in train.meshes
    ] or [train.gear_parts[0].figures["teeth"] / TAU]
    teeth_a_second = 1 if _has_constant_ratio(train) else 1.5
    close = min(teeth_a_second / max(rates), _CALM * min(abs(ratio), 1))
    return close, max(close, min(_SLOWEST_OUTPUT * abs(ratio), _MOST_TEETH_A_SECOND / max(rates)))


def _has_constant_ratio(train: Train) -> bool:
    return all(mesh.pairing.assembly.passes == 1 for mesh in train.meshes)


def _framing(scene: Scene, train: Train, heading: Heading, turn: float, apart: list[float]) -> dict[str, Any]:
    """Frame all that the instances pass through while the input turns by `turn`, each moved `apart` along its axis."""
    poses = train.poses(np.linspace(0, turn, _FRAMING_STEPS + 1))
    swept = []
    for (name, steps), mesh, travel in zip(poses.items(), scene.meshes.values(), apart, strict=True):
        vertices = transform(translation(z=travel), mesh.vertices)
        swept.append(transform(steps[0], vertices))
        if train.joints[name].carrier:
            swept += [transform(pose, vertices[:: 1 + len(vertices) // _FRAMING_POINTS]) for pose in steps]
    points = np.vstack(swept)
    eye = camera(*heading)
    seen = points @ eye.T
    centre = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ eye
    return {
        "heading": heading,
        "centre": centre.tolist(),
        "size": np.ptp(seen, axis=0).tolist(),
        "radius": float(np.linalg.norm(points - centre, axis=1).max()),
    }


def _close_up(train: Train, close: CloseUp, input_angles: Array) -> dict[str, Any]:
    """Give a close view its focus in the frame of its carrier, so that the eye can follow it."""
    at_start = train.joint_pose(close.carrier, np.zeros(())) if close.carrier else np.eye(4)
    return {
        "name": f"Teeth: {close.name}" if close.name else "Teeth",
        "members": close.members,
        "heading": close.heading,
        "module": close.module,
        "focus": transform(inverse(at_start), close.focus).tolist(),
        "joints": _joints(train, close.carrier, input_angles),
    }


def model_of(scene: Scene, shots: Shots, train: Train, ratio: float | None) -> dict[str, Any]:
    """Gather what the viewer needs. The joints' laws are tables over one cycle. Only a set has a `ratio`."""
    cycle = train.meshes[0].pairing.assembly.cycle if train.meshes else TAU
    input_angles = np.linspace(0, cycle, 2 if _has_constant_ratio(train) else _LAW_ENTRIES)
    whole_turn = TAU * max(abs(ratio or 1), 1)
    together = [0.0] * len(scene.poses)
    parts: dict[str, dict[str, Any]] = {}
    members = []
    for (name, part), mesh, colour, travel in zip(
        train.instances.items(), scene.meshes.values(), scene.colours, shots.apart or together, strict=True
    ):
        if part.name not in parts:
            parts[part.name] = _part(mesh, part.lift, colour) | {"name": part.label.replace("_", " ")}
        joints = _joints(train, name, input_angles)
        members.append({"part": list(parts).index(part.name), "joints": joints, "apart": travel})
    close_speed, speed = _speeds(train, ratio or 1)
    return {
        "parts": list(parts.values()),
        "members": members,
        "cycle": cycle,
        "closed": train.sweep is None,
        "swing": _swing(train),
        "ratio": ratio,
        "whole_turn": whole_turn,
        "speed": speed,
        "close_speed": close_speed,
        "together": _framing(scene, train, shots.heading, whole_turn, together),
        "apart": shots.apart and _framing(scene, train, shots.apart_heading, whole_turn, shots.apart),
        "close_ups": [_close_up(train, close, input_angles) for close in shots.close_ups],
        "module": scene.module,
    }


def pressure_model(loaded: LoadedCycle, start: float) -> dict[str, Any]:
    """Pack the pressures for the viewer. The teeth begin to drive at the time `start`."""
    steps = bands(loaded)
    return {
        "paint": [packed(paint(loaded, member).astype("<f4")) for member in PairMember],
        "repeats": [projector.surface.repeats for projector in loaded.cycle.projectors],
        "bands": packed(np.concatenate(steps).astype("<f4")),
        "firsts": np.cumsum([0, *map(len, steps)]).tolist(),
        "start": start,
        "stride": loaded.even.cycle.stride,
    }

"""What a report amounts to, in words: whether anything fails, and what was and was not examined."""

from typing import Any, NamedTuple

from gear3d.severity import Severity
from gear3d.views.meshes import WHEELS, distinct_meshes


class Verdict(NamedTuple):
    severity: Severity | None  # the gravest; None if nothing calls for a change
    outcome: str
    scope: str  # the evidence for it, and what that leaves out


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _skipped_checks(report: dict[str, Any]) -> list[str]:
    parts = [report, *distinct_meshes(report).values()]
    return list(dict.fromkeys(sentence for part in parts for sentence in part.get("skipped_checks", ())))


def _geometry(report: dict[str, Any]) -> str:
    if not (skipped := _skipped_checks(report)):
        return "Its geometry passed its checks."
    sentences = " ".join(f"{sentence.removesuffix('.')}." for sentence in skipped)
    return f"Its geometry was checked only in part. {sentences}"


def _rating_method(mesh: dict[str, Any]) -> str | None:
    """Name the standard by which a mesh was rated, if that gave the safety of both members."""
    rating = mesh.get("rating") or {}
    if not rating.get("method"):
        return None
    criterion = "root" if rating["pinion"]["root_stress"] else "contact"  # a cycloidal disc has no root to rate
    is_rated = None not in (rating[wheel][f"{criterion}_safety"] for wheel in WHEELS)
    return rating["method"] if is_rated else None


def _only_of(names: list[str], meshes: dict[str, Any]) -> str:
    """Name some of a set's meshes, unless they are all."""
    return "" if len(names) == len(meshes) else f" (only of {', '.join(names)})"


def _analyses(report: dict[str, Any]) -> str:
    """Say which analyses were made, and which were not."""
    if report["kind"] == "rack":
        return "A rack alone is not examined in mesh or under load."
    if not report["poses"] and "rack" in report["members"]:
        return "The rack was run through the gear's teeth, but their contact and strength were not analysed."
    if not report["poses"]:
        return "A single gear is not examined in mesh or under load."
    has_load = bool(report["design"]["load"])
    meshes = distinct_meshes(report)
    if not any("contact" in mesh for mesh in meshes.values()):
        return f"Its contact{' and strength were' if has_load else ' was'} not analysed: `gear3d check` does that."
    if not has_load:
        return "Its contact was analysed, but not its strength: the design has no load."
    methods = {name: _rating_method(mesh) for name, mesh in meshes.items()}
    loaded = [name for name, mesh in meshes.items() if mesh.get("loaded")]
    rated = [name for name, method in methods.items() if method]
    contact = f"with and without its load{_only_of(loaded, meshes)}" if loaded else "only without its load"
    standards = " and ".join(dict.fromkeys(filter(None, methods.values())))
    strength = f"rated by {standards}{_only_of(rated, meshes)}" if rated else "not rated"
    return f"Its contact was analysed {contact}, and its strength was {strength}."


def verdict(report: dict[str, Any]) -> Verdict:
    """The verdict on a report whose warnings have been ranked."""
    failures = report["severities"].count(Severity.FAILURE)
    cautions = report["severities"].count(Severity.CAUTION)
    scope = f"{_geometry(report)} {_analyses(report)}"
    if failures:
        return Verdict(Severity.FAILURE, f"It will not work as designed: {_counted(failures, 'failure')}.", scope)
    if cautions:
        outcome = f"No failure was found, but there {'is' if cautions == 1 else 'are'} {_counted(cautions, 'warning')}."
        return Verdict(Severity.CAUTION, outcome, scope)
    return Verdict(Severity.CAUTION if _skipped_checks(report) else None, "No failure was found.", scope)

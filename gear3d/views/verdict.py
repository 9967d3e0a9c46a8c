"""What a report amounts to, in words: whether anything fails, and what was and was not examined."""

from typing import Any, NamedTuple

from gear3d.severity import Severity


class Verdict(NamedTuple):
    severity: Severity | None  # the gravest; None if nothing calls for a change
    outcome: str
    scope: str  # the evidence for it, and what that leaves out


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _geometry(report: dict[str, Any]) -> str:
    if not (skipped := report.get("skipped_checks")):
        return "Its geometry passed its checks."
    sentences = " ".join(f"{sentence.removesuffix('.')}." for sentence in skipped)
    return f"Its geometry was checked only in part. {sentences}"


def _analyses(report: dict[str, Any]) -> str:
    """Say which analyses were made, and which were not."""
    if report["kind"] == "rack":
        return "A rack alone is not examined in mesh or under load."
    if not report["poses"] and "rack" in report["members"]:
        return "The rack was run through the gear's teeth, but their contact and strength were not analysed."
    if not report["poses"]:
        return "A single gear is not examined in mesh or under load."
    has_load = bool(report["design"]["load"])
    if "contact" not in report:
        return f"Its contact{' and strength were' if has_load else ' was'} not analysed: `gear3d check` does that."
    if not has_load:
        return "Its contact was analysed, but not its strength: the design has no load."
    rating = report["rating"]
    is_rated = rating["method"] and None not in (rating[name]["root_safety"] for name in ("pinion", "gear"))
    contact = "with and without its load" if report["loaded"] else "only without its load"
    strength = f"rated by {rating['method']}" if is_rated else "not rated"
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
    return Verdict(Severity.CAUTION if report.get("skipped_checks") else None, "No failure was found.", scope)

"""What a drawing says in words: its notes, and its tables."""

from collections.abc import Iterator

from gear3d.designs.body import BORE_SHAPES
from gear3d.drawings.datums import datums_of
from gear3d.drawings.profile import Profile, is_cone
from gear3d.drawings.subject import Subject
from gear3d.views.gear_data import Row, gear_data
from gear3d.views.spline_data import spline_rows


def tables_of(subject: Subject) -> dict[str, list[Row]]:
    """Return rows under their headings. A blank has none."""
    if subject.is_blank:
        return {}
    splines = {name: spline_rows(figures, subject.units) for name, figures in subject.splines.items()}
    return gear_data(subject.report, subject.part.name) | splines


def notes_of(subject: Subject, datum: str) -> list[str]:
    """List the drawing's own notes, and then the user's. `datum` names that of the teeth."""
    if subject.is_blank:
        own = list(_of_blank(subject))
    else:
        own = [*_of_teeth(subject, datum), *([] if subject.part.is_rack else _of_body(subject))]
    if not subject.part.is_rack and is_cone(Profile(subject).ends[0]):
        own.append("The teeth end on parallel cones at heel and toe: the front angle is the back angle.")
    if not subject.part.is_rack and any(step.is_taper for step in Profile(subject).steps):
        own.append("A taper's diameters are those of its ends, to sharp corners.")
    if subject.keys.get("back_radius"):
        own.append("The sphere's centre is the crossing point.")
    return ["Sizes in parentheses are for reference.", *own, *filter(None, subject.design["drawing"]["notes"])]


def _of_blank(subject: Subject) -> Iterator[str]:
    yield f"All that is milled, drilled or broached is on the finished part's drawing: {subject.number_of(False)}."
    yield "The sizes are the finished ones, with no stock for grinding."
    if subject.splines:
        yield "A spline's diameter has its most metal. If it has no fit, take all of its tolerance out of the metal."


def _of_teeth(subject: Subject, datum: str) -> Iterator[str]:
    keys = subject.keys
    stem = subject.part.stem
    figure = subject.figure
    if datum:
        yield f"Cut and inspect the teeth from datum {datum}. Their sizes are as built, with the backlash."
    if not subject.teeth_are_alike and not subject.part.is_rack:
        yield f"The teeth differ from each other, and are as in {stem}.step. The blank has a drawing of its own."
    if keys.get("tip_chamfer"):
        yield f"Chamfer both edges of each tip, {figure(keys['tip_chamfer'])} deep."
    if keys.get("corner_chamfer") and not subject.teeth_are_alike:
        yield f"Chamfer the tips at both ends of the teeth, by {figure(keys['corner_chamfer'])}."
    if keys.get("chamfer") and Profile(subject).is_parallel and not keys.get("shaft"):
        yield f"The chamfer of {figure(keys['chamfer'])} on the back runs round the teeth."
    if cut := subject.figures.get("cut_back"):
        yield f"The tips are cut back by up to {figure(cut['most'])}."
    reliefs = [
        f"{name.replace('_', ' ')} {subject.units.tolerance(1000 * size)}"
        for name, size in subject.design["crowning"].items()
        if size and name != "tip_relief_start"
    ]
    if reliefs and subject.part.name == next(iter(subject.report["members"])):
        yield f"The flanks are crowned: {', '.join(reliefs)}."
    if keys.get("stock"):
        yield f"Rough to {stem}-rough.step, which leaves {figure(keys['stock'])} on each flank."


def _of_body(subject: Subject) -> Iterator[str]:
    keys = subject.keys
    profile = Profile(subject)
    if keys.get("bore_shape", "round") not in BORE_SHAPES:
        yield f"The bore's outline is as in {subject.part.stem}.step."
    elif keys.get("chamfer") and profile.shaped_bore:
        yield f"Chamfer the bore at the back, {subject.figure(keys['chamfer'])} deep."
    if "spline" in subject.figures and not keys["bore_fit"] and datums_of(profile).letter_of(profile.bore):
        yield "The datum in the bore is the axis of its spline, taken from the flanks."
    if keys.get("bolts"):
        yield "In the section, one bolt hole is turned into its plane."
    if any(step.keys["thread"] for step in profile.steps):
        yield "A thread runs as near to its shoulder as the tool allows."

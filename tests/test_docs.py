"""The manual's examples run, and its list of keys is the models' own."""

import os
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import gear3d
from docs import keys, planed, signatures
from gear3d.building.build import build_design
from gear3d.designs.design import in_millimetres
from tests import oracle
from tests.slips import built_once
from tests.warm import COMMAND, run_python

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def in_a_shell(text, folder):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(
        ["bash", "-ec", text], cwd=folder, env=environment, capture_output=True, text=True, check=False
    )


def run_commands(text, folder):
    """Run each line. A plain command is spared the start of a new interpreter."""
    for line in text.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program == "gear3d" and not set(line) & set(">|*$&;"):
            yield run_python(COMMAND, *arguments, cwd=folder, with_kernel=True)
        else:
            yield in_a_shell(line, folder)


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_of_a_page_run_in_order(page, tmp_path):
    for language, text in blocks(page):
        if "import build123d" in text:  # tests/with_build123d runs it
            continue
        if language == "toml":
            (tmp_path / text.split("\n")[0].removeprefix("# file: ")).write_text(text, "utf-8")
            continue
        runs = run_commands(text, tmp_path) if language == "sh" else [run_python(text, cwd=tmp_path, with_kernel=True)]
        for done in runs:
            assert done.returncode == 0, done.stderr
            assert not re.search(r"[1-9]\d* (refused|failed)", done.stdout)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        assert (page.parent / path).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / path).read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-").replace(",", "") for heading in headings]


def test_the_list_of_keys_is_up_to_date():
    assert (ROOT / "docs/keys.md").read_text("utf-8") == keys.page()
    assert (ROOT / "gear3d/signatures.pyi").read_text("utf-8") == signatures.stub()


@pytest.mark.slow
def test_the_example_kind_cuts_what_the_cylindrical_one_does(tmp_path):
    given = {"teeth": (14, 31), "module": 2, "pinion": {"bore": 8, "chamfer": 0.3}, "crowning": {"lengthwise": 0.02}}
    example = gear3d.Pair(build_design(planed.Planed(**given), kind=planed.KIND))
    example.export(tmp_path, "stl")
    assert max(oracle.Meshes(tmp_path).overlap(step) for step in (0, 7, 15)) < 1e-9
    usual = gear3d.Cylindrical(**given, profile={"edge_radius": 0.5}).build()
    assert oracle.volume(example.pinion.solid) == pytest.approx(oracle.volume(usual.pinion.solid), rel=1e-5)
    assert example.check()["contact"]["contact_ratio"] == pytest.approx(usual.check()["contact"]["contact_ratio"], 0.01)


@pytest.mark.parametrize("given", [{"crowning": {"profile": 0.02}}, {"gear": {"chamfer": 0.3}}], ids=str)
def test_a_kind_that_forgets_an_inherited_key_is_refused(given):
    design, plain = (in_millimetres(planed.Planed(teeth=(20, 31), module=2, **more)) for more in (given, {}))
    layout = planed.lay_out(plain)

    def specify(claim):
        return planed.specify(replace(claim, keys=layout.keys))

    with pytest.raises(gear3d.Refusal, match="was left out"):
        built_once(design, replace(layout, keys=planed.lay_out(design).keys), replace(planed.KIND, specify=specify))

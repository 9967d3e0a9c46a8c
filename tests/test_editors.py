"""What an editor, a type checker and `help` make of the designs."""

import doctest
import inspect
import json
import pickle
import pydoc
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import BaseModel

import gear3d
from gear3d.designs import files
from gear3d.designs.table import flattened
from tests.test_docs import PAGES, ROOT, blocks

RIGHT = """
from pathlib import Path
from typing import assert_type
import gear3d

bevel = gear3d.Bevel(
    teeth=(13, 44), module=3, pinion={"bore": 10, "hub": {"diameter": 20, "length": 8}}, load={"torque": 50}
)
angles = [20, 25]
gear3d.Bevel(teeth=[13, 44], pressure_angle=angles, gear=bevel.pinion, load=bevel.load, crowning=bevel.crowning)
gear3d.Bevel(teeth=(13, 44), gear={"bore_shape": Path("bore.dxf"), "hub": bevel.pinion.hub, "material": "POM"})
gear3d.Cylindrical(teeth=24, profile={"profile_shift": 0.2, "pressure_angle": (20, 25)})
gear3d.Cylindrical(teeth=(17, 40), profile={"profile_shift": {"pinion": 0.2}}, gear={"bore": 9, "keyway": True})
gear3d.Cylindrical(teeth=(17, 40), profile={"points": [[0, 1], [0.5, -1]]}, gear={"material": {"like": "PLA"}})
gear3d.Measured(teeth=(9, 33), gear={"flanks": [Path("one.csv"), "two.csv"]}, pinion={"flanks": Path("one.ply")})
assert_type(bevel.gear.bore, float)
assert_type(bevel.teeth, tuple[int, int])
assert_type(bevel.build(), gear3d.Pair)
assert_type(bevel.model_copy(update={"module": 4}), gear3d.Bevel)
"""
# Each line is an error.
WRONG = [
    "gear3d.Bevel(teeth=(13, 44), modul=3)",
    "gear3d.Bevel(module=3)",
    "gear3d.Bevel(teeth=(13, 44, 5))",
    'gear3d.Bevel(teeth=(13, 44), module="3")',
    'gear3d.Bevel(teeth=(13, 44), hand="up")',
    'gear3d.Bevel(teeth=(13, 44), pinion={"boer": 10})',
    'gear3d.Bevel(teeth=(13, 44), pinion={"bore": "wide"})',
    'gear3d.Bevel(teeth=(13, 44), pinion={"rim_diameter": 10})',
    'gear3d.Bevel(teeth=(13, 44), pinion={"hub": {"diameter": 20}})',
    'gear3d.Bevel(teeth=(13, 44), pinion={"hub": {"diameter": 20, "length": 8, "width": 3}})',
    "gear3d.Bevel(teeth=(13, 44), pinion=gear3d.Bevel(teeth=(13, 44)).crowning)",
    "gear3d.Bevel(teeth=(13, 44)).gear.boer",
]


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """A folder of the manual's Python, the examples, each bundled design as a call, and wrong.py."""
    texts = {"right": RIGHT, "wrong": "\n".join(["import gear3d", *WRONG])}
    for page in PAGES:
        python = [text for language, text in blocks(page) if language == "python" and "import build123d" not in text]
        texts |= {f"{page.stem}_{number}": text for number, text in enumerate(python)}
    texts |= {f"example_{path.stem}": path.read_text("utf-8") for path in ROOT.glob("examples/*.py")}
    texts |= {f"help_{name}": doctest.script_from_examples(getattr(gear3d, name).__doc__) for name in gear3d.__all__}
    designs = [files.read(name)[0] for name in files.bundled()]
    calls = [
        f"gear3d.{files.KINDS[keys['kind']]}({', '.join(f'{name}={value!r}' for name, value in keys.items())})"
        for keys in designs
    ]
    texts["bundled"] = "\n".join(["import gear3d", *calls])
    folder = tmp_path_factory.mktemp("scripts")
    for name, text in texts.items():
        (folder / f"{name}.py").write_text(text, "utf-8")
    return folder


def mypy_errors(folder):
    """With the project's settings, which leave the big libraries unread."""
    options = ["--follow-imports=silent", "--allow-untyped-defs", "--check-untyped-defs", "--output=json"]
    line = [sys.executable, "-m", "mypy", *options, f"--cache-dir={folder / '.cache'}", folder]
    printed = subprocess.run(line, cwd=ROOT, capture_output=True, text=True).stdout
    found = map(json.loads, printed.splitlines())
    return [(Path(each["file"]).stem, each["line"], each["message"]) for each in found if each["severity"] == "error"]


def pyright_errors(folder):
    (folder / "pyrightconfig.json").write_text(json.dumps({"typeCheckingMode": "standard", "extraPaths": [str(ROOT)]}))
    line = [sys.executable, "-m", "basedpyright", "--outputjson", "--pythonpath", sys.executable]
    found = json.loads(subprocess.run(line, cwd=folder, capture_output=True, text=True).stdout)["generalDiagnostics"]
    return [
        (Path(each["file"]).stem, each["range"]["start"]["line"] + 1, each["message"])
        for each in found
        if each["severity"] == "error"
    ]


@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize("errors_in", [mypy_errors, pyright_errors])
def test_a_type_checker_passes_what_is_documented_and_no_wrong_key_or_type(errors_in, scripts):
    errors = errors_in(scripts)
    assert [error for error in errors if error[0] != "wrong"] == []
    assert {WRONG[line - 2] for _, line, _ in errors} == set(WRONG)


def test_what_the_checkers_pass_also_runs():
    exec(RIGHT.replace("bevel.build()", "None"), {})


def test_checkers_get_every_kind_from_the_signatures():
    imported = re.search(r"from gear3d.signatures import (\([^)]*|.*)", inspect.getsource(gear3d))[1]
    assert set(files.KINDS.values()) <= set(re.findall(r"\w+", imported))


@pytest.mark.parametrize("kind", files.KINDS)
def test_help_has_the_example_and_every_key_and_nothing_of_pydantics(kind):
    model = files.kind_in({"kind": kind})
    shown = pydoc.render_doc(model, renderer=pydoc.plaintext)
    design = next(design for design in map(gear3d.load, files.bundled()) if design.kind == kind)
    own = design.model_dump(exclude={"kind", *model.elsewhere})
    keys = {name for dotted in flattened(own) for name in dotted.split(".")}
    assert f"gear3d.{model.__name__}(" in shown
    assert keys <= set(re.findall(r"^ \| +(\w+):", shown, re.MULTILINE))
    size = (
        "pin_circle: The diameter" if kind == "cycloidal-drive" else "circular_pitch: The distance from tooth to tooth"
    )
    assert re.search(rf"{size}.*\(mm\)", shown)
    assert "build(self)" in shown
    assert not [name for name in dir(BaseModel) if re.search(rf"^ \|  {name}\b[^:]", shown, re.MULTILINE)]
    assert "model_" not in shown
    assert list(inspect.signature(model).parameters) == list(model.model_fields)


def test_pydantics_methods_still_work():
    design = gear3d.Bevel(teeth=(13, 44), module=3)
    assert gear3d.Bevel.model_validate(design.model_dump()) == design == pickle.loads(pickle.dumps(design))
    assert design.model_copy(update={"module": 4}).module == 4
    assert "teeth" in gear3d.Bevel.model_json_schema()["properties"]

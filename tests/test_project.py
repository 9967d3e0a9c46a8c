"""The project as users install it."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from gear3d.designs import files

ROOT = Path(__file__).parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
ALONE = ["--no-deps", "--no-build-isolation"]
SCRIPT = """
import sys
sys.path.insert(0, "site")
import gear3d
from gear3d.designs import files
assert "site" in files.MACHINES.parts
for name in ("py.typed", "signatures.pyi", "machines/starts/spur.toml"):
    assert (files.MACHINES.parent / name).is_file()
for name in files.bundled():
    gear3d.load(name).build().export(name, "stl,html" if name == "cosine-10x15" else "stl")
"""


def wheel(folder):
    subprocess.run([*PIP, "wheel", *ALONE, "-w", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """Of a new repository, since this one may have no history, or changes that are not committed."""
    clone = folder / "clone"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".venv*", ".git", ".*cache", "outputs", "tests"))
    git = ["git", "-C", clone, "-c", "user.name=gear3d", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in (["init", "--quiet"], ["add", "."], ["commit", "--quiet", "--message=All"]):
        subprocess.run([*git, *words], check=True)
    return f"git+{clone.as_uri()}"


@pytest.mark.slow(first_is_quick=False)
@pytest.mark.parametrize("source", [wheel, pytest.param(git_url, marks=pytest.mark.needs("git"))])
def test_an_install_builds_every_bundled_design_away_from_the_checkout(tmp_path, source):
    subprocess.run([*PIP, "install", *ALONE, "--target", tmp_path / "site", source(tmp_path)], check=True)
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, check=True)
    assert {path.parent.name for path in tmp_path.glob("*/*.stl")} == set(files.bundled())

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


def installed(source, folder):
    subprocess.run([*PIP, "install", *ALONE, "--no-compile", "--target", folder / "site", source(folder)], check=True)
    return folder


def package_in(folder):
    package = folder / "site/gear3d"
    paths = [path for path in package.rglob("*") if path.is_file() and "__pycache__" not in path.parts]
    return {path.relative_to(package): path.read_bytes() for path in paths}


@pytest.fixture(scope="module")
def from_a_wheel(tmp_path_factory):
    return installed(wheel, tmp_path_factory.mktemp("wheel"))


@pytest.mark.slow
def test_an_install_builds_every_bundled_design_away_from_the_checkout(from_a_wheel):
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=from_a_wheel, check=True)
    assert {path.parent.name for path in from_a_wheel.glob("*/*.stl")} == set(files.bundled())


@pytest.mark.slow
@pytest.mark.needs("git")
def test_an_install_from_a_git_url_has_the_wheels_files_byte_for_byte(from_a_wheel, tmp_path):
    from_git = package_in(installed(git_url, tmp_path))
    assert Path("machines/starts/spur.toml") in from_git
    assert from_git == package_in(from_a_wheel)

PYTHON ?= python3
TIER = quick

# Many tests start Python, which would compile the package each time.
unexport PYTHONDONTWRITEBYTECODE

# Have glibc keep the memory of freed arrays, which the system would otherwise have to clear for each new one.
test oldest: export GLIBC_TUNABLES = glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=1073741824

# Debian's names for what the CAD kernel loads, and for the outside readers that the tests hand our files to.
KERNEL_PACKAGES = libgl1 libxrender1
READER_PACKAGES = admesh prusa-slicer chromium libglu1-mesa libxcursor1 libxft2 libxinerama1 libgomp1

VENV = $(PYTHON) -m venv
DEV_PIP_FLAGS =

.PHONY: demo test test-all oldest build123d lint benchmark clean packages ensurepip

demo: .venv/installed
	@sh .ci/install-packages $(KERNEL_PACKAGES)
	@formats=step,stl,png,html; \
	if ! error=$$(.venv/bin/python -c 'import cadquery' 2>&1); then \
	  formats=stl,png,html; \
	  echo "STEP is left out, because CadQuery does not load: $$(echo "$$error" | tail -n 1)" >&2; \
	fi; \
	set -x; .venv/bin/gear3d build litvin-9x33 --format $$formats

test: .venv/installed-dev packages
	.venv/bin/pytest -n auto --dist worksteal -q --tier $(TIER)

test-all:
	$(MAKE) test TIER=all

# The oldest versions that pyproject.toml allows have wheels for the oldest Python that it allows.
oldest: .venv-oldest/installed
	@sh .ci/install-packages $(KERNEL_PACKAGES)
	.venv-oldest/bin/pytest -n auto --dist worksteal -q tests/oldest/builds.py

# The manual's two recipes for build123d, each in the environment that it asks for.
build123d: .venv/installed-dev .venv-with-build123d/installed .venv-build123d-alone/installed
	@sh .ci/install-packages $(KERNEL_PACKAGES)
	.venv/bin/pytest -q tests/with_build123d/recipes.py

lint: .venv/installed-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy

# Each peer has an environment of its own, because its kernel's wheel clashes with CadQuery's.
benchmark: .venv/installed-dev .venv-py-gearworks/installed .venv-ncgears/installed .venv-wormgear/installed
	.venv/bin/python benchmarks/speed.py

clean:
	rm -rf .venv .venv-*

packages: | ensurepip
	@sh .ci/install-packages $(KERNEL_PACKAGES) $(READER_PACKAGES)

# Debian ships Python without the part that puts pip in a new environment.
ensurepip:
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh .ci/install-packages python3-venv

.venv/installed: pyproject.toml | ensurepip
	$(VENV) .venv
	.venv/bin/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | ensurepip
	$(VENV) .venv
	.venv/bin/pip install --quiet $(DEV_PIP_FLAGS) --editable '.[dev]'
	touch $@ .venv/installed

# Its tests import little of what is installed, and Python compiles that as they do.
.venv-oldest/installed: pyproject.toml tests/oldest/floors.py | ensurepip
	$(VENV) --clear .venv-oldest
	.venv-oldest/bin/python tests/oldest/floors.py > .venv-oldest/floors.txt
	.venv-oldest/bin/pip install --quiet --no-compile --constraint .venv-oldest/floors.txt --editable '.[dask]' hypothesis pytest-xdist
	touch $@

.venv-with-build123d/installed: pyproject.toml | ensurepip
	$(VENV) --clear .venv-with-build123d
	.venv-with-build123d/bin/pip install --quiet --no-compile --editable '.[build123d]'
	touch $@

.venv-build123d-alone/installed: | ensurepip
	$(VENV) --clear .venv-build123d-alone
	.venv-build123d-alone/bin/pip install --quiet --no-compile 'build123d==0.14.*'
	touch $@

.venv-%/installed: | ensurepip
	$(VENV) .venv-$*
	.venv-$*/bin/pip install --quiet $*
	touch $@

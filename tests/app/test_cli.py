import os
import subprocess
import sys

import pytest

import gear3d
from gear3d.app.template import template
from gear3d.designs import files
from gear3d.solids.kernel import require_kernel
from tests import oracle

NO_LIBGL = """
import sys
class Missing:
    def find_spec(self, name, *_):
        if name.split(".")[0] in ("OCP", "cadquery"):
            raise ImportError("libGL.so.1: cannot open shared object file: No such file or directory")
sys.meta_path.insert(0, Missing())
"""
LOADED = "import atexit, sys; atexit.register(lambda: print('loaded', *sorted({m.split('.')[0] for m in sys.modules})))"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_build_prints_a_table_and_writes_to_outputs(command, tmp_path):
    done = command("build", "litvin-9x33", "--set", "gear.bore=20", "--format", "STL, 3mf", before=LOADED)
    assert done.returncode == 0
    assert "least gap" in done.stdout
    assert "OCP" not in done.stdout
    assert oracle.report_in(tmp_path / "outputs/litvin-9x33")["design"]["gear"]["bore"] == 20


def test_a_format_flag_may_be_repeated(command, tmp_path):
    assert command("build", "fzg-c", "--format", "stl", "--format", "svg", "-o", "out").returncode == 0
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {".stl", ".svg", ".json"}


def test_help_loads_neither_scipy_nor_the_kernel(command):
    loaded = command("--help", before=LOADED).stdout.split("loaded")[-1].split()
    assert "typer" in loaded
    assert not {"scipy", "numpy", "OCP"} & set(loaded)


def test_list_and_new(command, tmp_path):
    assert [line.split()[0] for line in command("list").stdout.splitlines()] == list(files.bundled())
    (tmp_path / "mine.toml").write_text(command("new", "litvin-9x33").stdout, "utf-8")
    assert "# modified_roll = []" in (tmp_path / "mine.toml").read_text("utf-8")
    assert gear3d.load(tmp_path / "mine.toml") == gear3d.load("litvin-9x33")


@pytest.mark.parametrize("kind", files.KINDS)
def test_new_takes_a_kind(kind, tmp_path):
    (tmp_path / "new.toml").write_text(template(kind), "utf-8")
    assert gear3d.load(tmp_path / "new.toml").build().report["kind"] == kind


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["litvin-9x33", "--set", "gear.bore=140"], "breaks into the root"),
        (["litvin-9x33", "--set", "bore"], "KEY=VALUE"),
        (["litvin-9x33", "--format", "iges"], "'iges' is not known"),
        (["litvin-9x33", "--tolerance", "0"], "out of range"),
        (["litvin-9x3"], "Did you mean litvin-9x33?"),
    ],
)
def test_a_refusal_is_one_line_and_leaves_the_outputs_alone(command, tmp_path, arguments, message):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/gear.stl").write_text("earlier")
    done = command("build", *arguments, "-o", "out")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr
    assert contents(tmp_path / "out") == {"gear.stl": b"earlier"}


def test_without_libgl_stl_works_and_step_names_the_package(command, tmp_path):
    done = command("build", "litvin-9x33", "-o", "out", before=NO_LIBGL)
    assert done.returncode == 2
    assert "libgl1" in done.stderr
    assert not (tmp_path / "out").exists()
    assert command("build", "litvin-9x33", "--format", "stl", before=NO_LIBGL).returncode == 0


def test_pyexpat_is_loaded_before_the_kernel_as_condas_python_needs(tmp_path):
    (tmp_path / "cadquery.py").write_text("import sys\nprint('pyexpat' in sys.modules)\nsys.exit()\n")
    script = "from gear3d.solids.kernel import require_kernel; require_kernel()"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True) == "True\n"


@pytest.mark.needs("cadquery")
def test_a_binding_without_the_kernels_arrays_is_refused_with_the_version_to_install(monkeypatch):
    require_kernel()
    monkeypatch.delitem(sys.modules, "gear3d.solids.topology")
    monkeypatch.delattr("OCP.TColgp.TColgp_Array2OfPnt")  # as in version 8
    with pytest.raises(gear3d.Refusal, match=r"TColgp_Array2OfPnt.*cadquery-ocp<8"):
        require_kernel()


def test_a_kernel_that_build123d_has_overwritten_is_refused_with_that_cause(command, tmp_path):
    (tmp_path / "cadquery.py").write_text("raise ImportError('cannot import name IVtkOCC_Shape')")
    (installed := tmp_path / "cadquery_ocp_novtk-8.0.1.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: cadquery-ocp-novtk\nVersion: 8.0.1\n")
    done = command("build", "cosine-10x15")
    assert done.returncode == 2
    assert "build123d's kernel, cadquery-ocp-novtk, has overwritten" in done.stderr
    assert 'pip install cadquery "build123d<0.13"' in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("format", ["stl", pytest.param("step", marks=pytest.mark.needs("cadquery"))])
def test_a_full_disk_leaves_no_partial_file(command, tmp_path, format):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000))"
    done = command("build", "litvin-9x33", "-o", "deep/out", "--format", format, before=limit)
    assert done.returncode == 2
    assert "cannot write" in done.stderr
    assert not list(tmp_path.iterdir())


def test_ctrl_c_leaves_no_partial_file(command, tmp_path):
    press = """
import signal
from gear3d.writing import export
export.FORMATS["3mf"] = lambda *_: signal.raise_signal(signal.SIGINT)
"""
    done = command("build", "litvin-9x33", "-o", "out", "--format", "stl,3mf", before=press)
    assert done.returncode == 130
    assert not list(tmp_path.iterdir())


def test_files_of_an_earlier_design_are_kept_and_named(tmp_path):
    gear3d.load("litvin-9x33").build().export(tmp_path, "3mf")
    gear3d.load("litvin-9x33", {"backlash": 0.2}).build().export(tmp_path, "stl")
    assert (tmp_path / "gear.3mf").exists()
    assert "gear.3mf, pinion.3mf" in oracle.report_in(tmp_path)["warnings"][0]


def test_ctrl_c_while_the_kernel_loads_is_no_broken_install(command, tmp_path):
    (tmp_path / "cadquery.py").write_text(
        "import signal\ntry:\n    signal.raise_signal(signal.SIGINT)\nexcept KeyboardInterrupt:\n"
        "    raise ImportError('initialization failed') from None\n"
    )
    done = command("build", "straight-20x40", "-o", "out")
    assert (done.returncode, done.stderr.strip(), (tmp_path / "out").exists()) == (130, "", False)


@pytest.mark.parametrize(
    ("arguments", "redirection", "status", "said"),
    [
        ("--help", ">/dev/full", 1, "standard output: No space left on device"),
        ("list", ">&-", 1, "standard output: it is closed"),
        ("build cosine-10x15 --format stl -o .", ">/dev/full", 1, "Any output files were written"),
        ("build no-such-design", "2>/dev/full", 2, ""),
        ("--version", "2>&-", 0, ""),
    ],
)
def test_a_full_or_closed_stream_gives_no_traceback(tmp_path, arguments, redirection, status, said):
    line = f'"{sys.executable}" -m gear3d {arguments} {redirection}'
    done = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (status, 1 if said else 0)
    assert said in done.stderr
    assert (tmp_path / "gear.stl").exists() == ("stl" in arguments)


def test_a_pipe_that_nobody_reads_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "gear3d", "list"], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")

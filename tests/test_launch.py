"""The launcher, run for real with venv and pip, on a tiny project whose only packages lie in a folder."""

import ast
import importlib.util
import os
import re
import runpy
import shutil
import signal
import socket
import subprocess
import sys
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest
from loopback import file_server
from samples import ROOT

pytestmark = pytest.mark.xdist_group("launcher")  # so that the first install is made once
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs links or signals")

# The project builds itself, so that pip needs no setuptools. It hands over a wheel that `require` has made.
BUILD_SYSTEM = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import os, shutil
def build_editable(folder, *_, **__):
    return os.path.basename(shutil.copy("ionotrend-1-py3-none-any.whl", folder))
"""
# Installing pip takes longer than all the rest of a launch, so these environments borrow that of the tests.
BORROW_PIP = f"""
import sys, time
if "venv" in sys.orig_argv:
    sys.argv.append("--without-pip")
if "pip" in sys.orig_argv:
    from importlib.machinery import PathFinder
    class Lender:
        def find_spec(name, *_):
            return PathFinder.find_spec(name, [{str(Path(importlib.util.find_spec("pip").origin).parents[1])!r}])
    sys.meta_path.append(Lender)
"""
# Stops pip for good when it is unpacking a package.
HANG = """
def hang(event, arguments):
    if event == "open" and str(arguments[0]).endswith("needed.py") and arguments[1] == "w":
        print("half way", flush=True)
        time.sleep(600)
sys.addaudithook(hang)
"""


def write_wheel(folder, name, version, files, metadata=""):
    information = f"{name}-{version}.dist-info"
    files = files | {
        f"{information}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{metadata}",
        f"{information}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        for path, text in files.items():
            wheel.writestr(path, text)
        wheel.writestr(f"{information}/RECORD", "".join(f"{path},,\n" for path in [*files, f"{information}/RECORD"]))


def contents(folder):
    """Python adds caches to any environment that it runs."""
    paths = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
    return {path: os.readlink(path) if path.is_symlink() else path.is_dir() or path.read_bytes() for path in paths}


class Project:
    def __init__(self, folder):
        self.root = folder / "a folder with spaces é"
        self.wheels = folder / "wheels"
        self.customization = folder / "site" / "sitecustomize.py"
        self.environment = self.root / ".venv"
        for path in (self.root / "dashboard", self.wheels, self.customization.parent):
            path.mkdir(parents=True)
        self.customization.write_text(BORROW_PIP)
        shutil.copy(ROOT / "launch.py", self.root)
        (self.root / "backend.py").write_text(BACKEND)
        (self.root / "dashboard/__main__.py").write_text("import needed; print('running', needed.version)")
        for version in (1, 2):
            write_wheel(self.wheels, "needed", version, {"needed.py": f"version = {version}"})
        write_wheel(self.wheels, "pytest", 1, {"pytest.py": "print('testing')"})
        self.require("needed==1")
        specification = importlib.util.spec_from_file_location("launch", self.root / "launch.py")
        self.launcher = importlib.util.module_from_spec(specification)
        specification.loader.exec_module(self.launcher)

    def require(self, *requirements):
        (self.root / "pyproject.toml").write_text(f"{BUILD_SYSTEM}# {requirements}\n")
        lines = [f"Requires-Dist: {line}\n" for line in (*requirements, "pytest; extra == 'test'")]
        package = {"ionotrend/__init__.py": f"__path__ = [{str(self.root)!r}]"}
        write_wheel(self.root, "ionotrend", 1, package, "Provides-Extra: test\n" + "".join(lines))

    def start(self, *arguments, offline=False, python=sys.executable, **variables):
        """pip gets none of the user's settings, and no index unless a test gives it one on loopback."""
        ours = re.compile(r"PIP_.*|.*_PROXY|VIRTUAL_ENV|PYTHONPATH", re.IGNORECASE)
        settings = {name: value for name, value in os.environ.items() if not ours.fullmatch(name)}
        settings |= {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_CACHE_DIR": "1", "PIP_RETRIES": "1"}
        settings |= {"PYTHONPATH": str(self.customization.parent), "PIP_COMPILE": "0"}
        settings |= {} if "PIP_INDEX_URL" in variables else {"PIP_NO_INDEX": "1"}
        settings |= {} if offline else {"PIP_FIND_LINKS": self.wheels.as_uri()}
        return subprocess.Popen(
            [python, self.root / "launch.py", *arguments],
            env=settings | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            # A background job inherits a deafness to Ctrl-C.
            preexec_fn=None if os.name == "nt" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def launch(self, *arguments, **options):
        with self.start(*arguments, **options) as process:
            output, remarks = process.communicate()
        assert "Traceback" not in remarks.rpartition("ERROR")[2], remarks
        return process.returncode, output.strip(), remarks

    def leftovers(self):
        return {path.name for path in self.root.glob(".*")} - {".venv", ".launch.lock"}


@pytest.fixture
def bare(tmp_path):
    return Project(tmp_path)


@pytest.fixture(scope="module")
def first_install(tmp_path_factory):
    project, copy = Project(tmp_path_factory.mktemp("project")), tmp_path_factory.mktemp("copy") / "root"
    assert project.launch()[:2] == (0, "running 1")
    shutil.copytree(project.root, copy, symlinks=True)
    return project, copy


@pytest.fixture
def installed(first_install):
    project, copy = first_install
    shutil.rmtree(project.root)
    shutil.copytree(copy, project.root, symlinks=True)
    return project


def as_the_first_release_left_it(environment):
    configuration = environment / "pyvenv.cfg"
    configuration.write_bytes(re.sub(rb"prompt = .*\n", b"", configuration.read_bytes()))
    for name, time in (("pyvenv.cfg", 1e9), ("ionotrend-installed", 1e9 + 60)):
        os.utime(environment / name, (time, time))


def test_installs_once_and_again_when_needs_change(installed):
    as_the_first_release_left_it(installed.environment)
    assert installed.launch(offline=True) == (0, "running 1", "")
    added = next(installed.environment.glob("**/site-packages")) / "jupyterlab-4.dist-info"
    added.mkdir()
    (added / "REQUESTED").touch()
    installed.require("needed==2")
    python = installed.environment / installed.launcher.PYTHON  # the very one that is replaced
    status, output, remarks = installed.launch("--test", python=python)
    assert (status, output) == (0, "testing")
    assert remarks.endswith("install them again: jupyterlab\n")
    assert installed.launch("--test", offline=True) == (0, "testing", "")
    assert installed.launch(offline=True) == (0, "running 2", "")
    assert installed.launch("--environment")[1] == str(installed.environment)
    assert not installed.leftovers()


def test_a_copy_of_the_folder_does_not_run_the_code_of_the_original(installed, tmp_path):
    copy = Project(tmp_path)
    shutil.copytree(installed.environment, copy.environment, symlinks=True)
    (copy.root / "dashboard/__main__.py").write_text("print('the copy')")
    assert not copy.launcher.is_usable(copy.environment, with_tests=False)
    assert copy.launch()[:2] == (0, "the copy")


def test_a_failed_first_install_leaves_nothing(bare):
    bare.require("needed==1", "needed==2")
    status, _, remarks = bare.launch()
    assert status == 1
    assert "versions conflict" in remarks
    assert not bare.environment.exists()
    assert bare.launch("--environment")[:2] == (1, "")


def test_a_first_install_that_was_killed_is_started_again(installed):
    (installed.environment / "ionotrend-installed").unlink()
    next(installed.environment.glob("**/needed.py")).write_text("half unpa")
    assert installed.launch()[:2] == (0, "running 1")
    assert not installed.leftovers()


def test_someone_elses_active_environment_is_left_alone_by_two_launches_at_once(bare, tmp_path):
    venv.create(bare.environment)
    (bare.environment / "notes.txt").write_text("mine")
    before = contents(bare.environment)
    variables = {"VIRTUAL_ENV": str(bare.environment), "PIP_TARGET": str(bare.environment)}
    with bare.start(**variables) as first, bare.start(**variables) as second:
        outputs, remarks = zip(first.communicate(), second.communicate(), strict=True)
    assert outputs == ("running 1\n", "running 1\n")
    assert "".join(remarks).count("left as it is") == "".join(remarks).count("Installed.") == 1
    assert contents(bare.environment) == before
    shutil.rmtree(bare.environment)
    assert bare.launch("--environment")[1] == str(bare.root / ".venv-ionotrend")


@pytest.mark.parametrize(
    "kind",
    [
        "file",
        "empty",
        "made anew",
        "made anew after the first release",
        "half made by the first release",
        "half made and active",
        pytest.param("link", marks=posix_only),
        pytest.param("dangling link", marks=posix_only),
    ],
)
def test_what_is_not_its_own_is_passed_over(installed, kind, monkeypatch):
    environment = installed.environment
    assert installed.launcher.choose_environment() == environment
    if "first release" in kind:
        as_the_first_release_left_it(environment)
    if "half made" in kind:
        (environment / "ionotrend-installed").unlink()
    elif "made anew" in kind:
        venv.create(environment, symlinks=os.name != "nt")
    else:
        moved = environment.rename(installed.root / "elsewhere")
        if "link" in kind:
            environment.symlink_to(moved if kind == "link" else "nowhere")
        else:
            (environment.touch if kind == "file" else environment.mkdir)()
    if "active" in kind:
        monkeypatch.setenv("VIRTUAL_ENV", str(environment))
    assert installed.launcher.choose_environment() == installed.root / ".venv-ionotrend"
    (installed.root / ".venv-ionotrend").mkdir()
    assert installed.launcher.choose_environment() == installed.root / ".venv-ionotrend-2"


def test_offline_tests_fail_with_the_cause_and_the_next_launch_needs_no_install(installed):
    before = contents(installed.environment)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        index = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        status, _, remarks = installed.launch("--test", offline=True, PIP_INDEX_URL=index)
    assert status == 1
    assert "could not be reached" in remarks
    assert contents(installed.environment) == before
    assert installed.launch(offline=True) == (0, "running 1", "")


def test_a_failed_update_launches_what_worked(installed):
    installed.require("needed==2")
    with file_server({}) as (index, asked):
        status, output, remarks = installed.launch(offline=True, PIP_INDEX_URL=index)
    assert (status, output, asked) == (0, "running 1", ["needed/"])
    assert "no release of needed==2" in remarks
    assert "Going on with the earlier install" in remarks


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_update_that_is_stopped_half_way_is_undone(installed, name, tmp_path):
    before = contents(installed.environment)
    (tmp_path / "sitecustomize.py").write_text(BORROW_PIP + HANG)
    installed.require("needed==2")
    with installed.start(PYTHONPATH=str(tmp_path)) as process:
        assert "half way\n" in process.stderr
        os.killpg(process.pid, getattr(signal, name))
        process.communicate()
    undone_at_once = contents(installed.environment) == before
    assert undone_at_once == (name == "SIGINT")
    installed.require("needed==1")
    assert installed.launch(offline=True)[:2] == (0, "running 1")
    assert contents(installed.environment) == before
    assert not installed.leftovers()


@pytest.mark.parametrize("moment", ["set aside", "stamped", "in the launcher of 444ccf7"])
def test_an_update_that_was_killed_at_another_moment_is_undone(installed, moment):
    environment = installed.environment
    before = contents(environment)
    previous = environment.rename(installed.launcher.set_aside(environment))
    if moment != "set aside":
        shutil.copytree(previous, environment, symlinks=True)
        next(environment.glob("**/needed.py")).write_text("version = 2")
    if "444ccf7" in moment:
        previous.rename(environment / "ionotrend-backup")
    assert installed.launch(offline=True)[:2] == (0, "running 1")
    assert contents(environment) == before
    assert not installed.leftovers()


def test_an_environment_in_use_on_windows_is_kept(installed, monkeypatch, capsys):
    def refuse(source, target):
        raise PermissionError(f"[WinError 5] Access is denied: '{source}' -> '{target}'")

    monkeypatch.setattr(Path, "rename", refuse)
    before = contents(installed.environment)
    installed.require("needed==2")
    assert installed.launcher.prepare(with_tests=False) == installed.environment
    assert "A file is in use" in capsys.readouterr().err
    assert contents(installed.environment) == before


def test_an_environment_whose_python_has_gone_is_made_again(installed):
    as_the_first_release_left_it(installed.environment)
    (installed.environment / installed.launcher.PYTHON).unlink()
    before = contents(installed.environment)
    assert installed.launch(offline=True)[0] == 1
    assert contents(installed.environment) == before
    assert installed.launch()[:2] == (0, "running 1")
    assert not installed.leftovers()


RETRY = "WARNING: Retrying (Retry(total={}, connect=None)) after connection broken by '{}': /simple/numpy/\n"
NOT_FOUND = "ERROR: No matching distribution found for numpy"


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (RETRY.format(0, "SSLError(SSLCertVerificationError(CERTIFICATE_VERIFY_FAILED))") + NOT_FOUND, "certificate"),
        (RETRY.format(0, "ProxyError('Cannot connect to proxy.', NewConnectionError())") + NOT_FOUND, "The proxy"),
        (RETRY.format(4, "ReadTimeoutError()") + NOT_FOUND, "no release of numpy"),
        ("OSError: [Errno 28] No space left on device\nERROR: Failed building wheel for cartopy", "disk is full"),
        ("error: command 'g++' failed: No such file or directory\nFailed building wheel for cartopy", "no compiler"),
        ("error: Microsoft Visual C++ 14.0 or greater is required.", "no compiler"),
        ("ERROR: Failed building wheel for cartopy", "no wheel"),
        ("ERROR: Package 'numpy' requires a different Python: 3.11.7 not in '>=3.12'", "no release for this Python"),
        ("due to an OSError: [Errno 13] Permission denied: 'lib'", "Permission to write"),
        ("due to an OSError: [WinError 32] The process cannot access the file", "in use"),
        ("was not created successfully because ensurepip is not\navailable.", "python3-venv"),
        ("WARNING: The cache is off: Permission denied\nERROR: Something new", "does not know"),
    ],
)
def test_causes_that_cannot_be_staged(bare, output, cause):
    assert cause in bare.launcher.explain(output)


def test_an_old_python_is_explained(monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"needs Python 3\.11 or newer.* is 3\.10"):
        patch.setattr(sys, "version_info", (3, 10, 0))
        runpy.run_path(str(ROOT / "launch.py"))
    ast.parse((ROOT / "launch.py").read_text(), feature_version=(3, 4))


def test_every_folder_of_source_is_packaged():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    top_level = ROOT / settings["package-dir"]["ionotrend"]
    sources = (path for top in ("assets", "core", "dashboard") for path in (ROOT / top).rglob("*.py"))
    folders = {path.parent.relative_to(top_level if path.parent == top_level else ROOT) for path in sources}
    assert {".".join(("ionotrend", *folder.parts)) for folder in folders} == set(settings["packages"])

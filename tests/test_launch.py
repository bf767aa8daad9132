"""The launcher, run for real with venv and pip, on a tiny project whose only packages lie in a folder."""

import ast
import importlib.util
import os
import re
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
# Stops pip for good when it has removed the old package and is unpacking the new.
HANG = """
import sys, time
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
        self.root, self.wheels = folder / "a folder with spaces é", folder / "wheels"
        self.environment = self.root / ".venv"
        for path in (self.root / "dashboard", self.wheels):
            path.mkdir(parents=True)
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

    def start(self, *arguments, offline=False, **variables):
        """pip gets none of the user's settings, and no index unless a test gives it one on loopback."""
        ours = re.compile(r"PIP_.*|.*_PROXY|VIRTUAL_ENV|PYTHONPATH", re.IGNORECASE)
        settings = {name: value for name, value in os.environ.items() if not ours.fullmatch(name)}
        settings |= {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_CACHE_DIR": "1", "PIP_RETRIES": "1"}
        settings |= {} if "PIP_INDEX_URL" in variables else {"PIP_NO_INDEX": "1"}
        settings |= {} if offline else {"PIP_FIND_LINKS": self.wheels.as_uri()}
        return subprocess.Popen(
            [sys.executable, self.root / "launch.py", *arguments],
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
    installed.require("needed==2")
    assert installed.launch("--test")[:2] == (0, "testing")
    assert installed.launch("--test", offline=True) == (0, "testing", "")
    assert installed.launch(offline=True) == (0, "running 2", "")
    assert installed.launch("--environment")[1] == str(installed.environment)
    assert not list(installed.environment.glob("ionotrend-[bs]*"))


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
    assert installed.launcher.choose_environment() == str(environment)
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
    assert installed.launcher.choose_environment() == str(installed.root / ".venv-ionotrend")
    (installed.root / ".venv-ionotrend").mkdir()
    assert installed.launcher.choose_environment() == str(installed.root / ".venv-ionotrend-2")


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


def test_a_conflict_is_not_blamed_on_the_network(installed):
    installed.require("needed==1", "needed==2")
    assert "versions conflict" in installed.launch()[2]


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_update_that_is_stopped_half_way_is_undone(installed, name, tmp_path):
    before = contents(installed.environment)
    (tmp_path / "sitecustomize.py").write_text(HANG)
    installed.require("needed==2")
    with installed.start(PYTHONPATH=str(tmp_path)) as process:
        assert "half way\n" in process.stderr
        assert not list(installed.environment.glob("lib/*/site-packages/needed.py"))
        os.killpg(process.pid, getattr(signal, name))
        process.communicate()
    installed.require("needed==1")
    assert installed.launch(offline=True)[:2] == (0, "running 1")
    assert contents(installed.environment) == before


def test_an_environment_whose_python_has_gone_is_made_again(installed):
    as_the_first_release_left_it(installed.environment)
    Path(installed.launcher.environment_python(installed.environment)).unlink()
    before = contents(installed.environment)
    assert installed.launch(offline=True)[0] == 1
    assert contents(installed.environment) == before
    assert installed.launch()[:2] == (0, "running 1")
    assert not (installed.root / ".venv-ionotrend").exists()


def test_a_backup_needs_no_hard_links(installed, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    before = contents(installed.environment)
    installed.launcher.make_backup(installed.environment)
    (installed.environment / "pyvenv.cfg").write_text("spoilt")
    (installed.environment / "added").mkdir()
    installed.launcher.restore_backup(installed.environment)
    assert contents(installed.environment) == before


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


def test_an_old_python_is_explained(bare, capsys):
    bare.launcher.OLDEST_PYTHON = (9, 0)
    assert bare.launcher.main([]) == 1
    assert "needs Python 9.0 or newer" in capsys.readouterr().err
    assert not bare.environment.exists()
    ast.parse((ROOT / "launch.py").read_text(), feature_version=(3, 4))


def test_windows_and_posix_paths(bare):
    assert bare.launcher.environment_python("env", windows=True) == os.path.join("env", "Scripts", "python.exe")
    assert bare.launcher.environment_python("env", windows=False) == os.path.join("env", "bin", "python")


def test_every_folder_of_source_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    sources = (path for top in ("assets", "core", "dashboard") for path in (ROOT / top).rglob("*.py"))
    assert {".".join(("ionotrend", *path.parent.relative_to(ROOT).parts)) for path in sources} == set(listed)

"""The launcher's decisions. Its commands are recorded, not run: the real install is what runs these tests."""

import ast
import importlib.util
import os
import shutil
import tomllib
from pathlib import Path

import pytest
from samples import ROOT


@pytest.fixture
def launcher(tmp_path):
    folder = tmp_path / "a folder with spaces é"
    folder.mkdir()
    for name in ("launch.py", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    specification = importlib.util.spec_from_file_location("launch", folder / "launch.py")
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    module.steps, module.interrupt = [], False

    def succeeds(command):
        if "venv" in command:
            module.steps.append("venv")
            Path(module.environment_python()).parent.mkdir(parents=True)
            Path(module.environment_python()).touch()
        elif "install" in command:
            module.steps.append(command[-1].replace(str(folder), "install"))
            if module.interrupt:
                raise KeyboardInterrupt
        return True

    module.succeeds, module.hand_over = succeeds, lambda command: 0
    return module


def test_installs_once_and_again_when_needs_change(launcher, monkeypatch):
    monkeypatch.chdir(ROOT)
    for arguments in ([], [], ["--test"], ["--test"], []):
        assert launcher.main(arguments) == 0
    assert launcher.steps == ["venv", "install", "install[test]"]
    with open(Path(launcher.ROOT) / "pyproject.toml", "a") as project:
        project.write("\n# another dependency\n")
    launcher.main([])
    assert launcher.steps[3:] == ["install[test]"]


def test_an_interrupted_install_starts_afresh(launcher):
    launcher.interrupt = True
    assert launcher.main([]) == 130
    launcher.interrupt = False
    assert launcher.main([]) == 0
    assert launcher.steps == ["venv", "install", "venv", "install"]


def test_an_old_python_is_explained(launcher, capsys):
    launcher.OLDEST_PYTHON = (9, 0)
    assert launcher.main([]) == 1
    assert "needs Python 9.0 or newer" in capsys.readouterr().err
    assert not launcher.steps
    ast.parse((ROOT / "launch.py").read_text(), feature_version=(3, 4))


def test_windows_and_posix_paths(launcher):
    assert launcher.environment_python("env", windows=True) == os.path.join("env", "Scripts", "python.exe")
    assert launcher.environment_python("env", windows=False) == os.path.join("env", "bin", "python")


def test_every_folder_of_source_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    sources = (path for top in ("assets", "core", "dashboard") for path in (ROOT / top).rglob("*.py"))
    assert {".".join(("ionotrend", *path.parent.relative_to(ROOT).parts)) for path in sources} == set(listed)

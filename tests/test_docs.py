"""The examples in the docs run, and the docs name every public thing."""

import re
import shlex
from contextlib import suppress

from samples import ROOT

from ionotrend import core
from ionotrend.dashboard.commands.main import COMMANDS, main


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def test_library_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("library.md", "python")), {})
    assert "foF2 trend" in capsys.readouterr().out


def test_command_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in blocks("commands.md", "console")[0].splitlines():
        try:
            status = main(shlex.split(line)[1:])
        except SystemExit as leaving:  # --version
            status = leaving.code
        assert status == 0, line


def test_every_public_name_is_documented_and_every_help_has_examples(capsys):
    library, commands = ((ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("library.md", "commands.md"))
    assert [name for name in core.__all__ if not re.search(rf"\b{name}\b", library)] == []
    for command in COMMANDS:
        with suppress(SystemExit):
            main([command, "--help"])
        assert f"ionotrend {command}" in capsys.readouterr().out.partition("examples:")[2]
        assert f"ionotrend {command}" in commands

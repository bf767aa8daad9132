"""Reads and runs the examples in a page of the docs."""

import re
import shlex

from samples import ROOT

from ionotrend.dashboard.commands.main import main

DOCS = ROOT / "docs"
STORED = ROOT / "tests" / "stored"
RELEASES = ("291ab8c", "444ccf7")  # the oldest first
RELEASED = STORED / RELEASES[-1]


def code_in(page, language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))


def status_of(line):
    try:
        return main(shlex.split(line)[1:])
    except SystemExit as leaving:  # --version
        return leaving.code

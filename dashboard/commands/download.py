"""Fetch the 2017 authors' own table, which then opens by default, and newer solar indices.

examples:
  ionotrend download
"""

import sys
from argparse import ArgumentParser, Namespace

from ionotrend.core import InputError
from ionotrend.core.downloads.remote_files import download_all
from ionotrend.core.saving.storage import data_folder


def add_arguments(parser: ArgumentParser) -> None:
    """It has none."""


def run(arguments: Namespace) -> None:
    if failures := download_all(lambda message: print(message, file=sys.stderr)):
        raise InputError("\n".join(failures))
    print(data_folder())

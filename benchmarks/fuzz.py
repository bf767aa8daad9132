"""Feeds one parser mutated files for five minutes, and stops at any exception but InputError. Needs atheris.

python benchmarks/fuzz.py PARSER [SECONDS]
"""

import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["ionotrend"]):
    from ionotrend.core import InputError, ReadOptions, read_records, read_session, read_solar
    from ionotrend.core.reading.files.unpacking import Upload

TESTS = Path(__file__).resolve().parents[1] / "tests"
sys.path.append(str(TESTS))
import archives  # noqa: E402

OPTIONS = (ReadOptions(min_days=1), ReadOptions(quantity="foF2", min_days=1, position=(50, 0)))
INDICES = "*solar_* *flux* *mgii* *lyman* *apf107* *ig_rz* *omni* *.json *decimal_year*"
# Each parser's first inputs, as patterns under tests/inputs. Archives' parsers also get what tests/archives.py writes.
SEEDS = {
    "tables": "tables/*.csv *headerless* *metoffice* *hours_as* *doy_no*",
    "packing": "*.xlsx *.gz *.bz2 *.rda",
    "giro": "",
    "bom": "*bom*",
    "nict": "*nict*",
    "spidr": "*spidr_element*",
    "ukssdc": "*ukssdc*",
    "sao": "*.SAO",
    "iiwg": "*iiwg*",
    "indices": INDICES,
    "session": "",
}


def first_inputs(parser):
    paths = [path for pattern in SEEDS[parser].split() for path in (TESTS / "inputs").rglob(pattern)]
    contents = [path.read_bytes() for path in paths]
    if parser == "session":
        contents.append((TESTS / "stored" / "version-1.ionotrend").read_bytes())
    elif parser == "giro":
        contents.append(archives.giro(archives.hourly(1)).encode())
    whole = parser in ("packing", "session", "iiwg")
    return [content if whole else content[:3000].rpartition(b"\n")[0] or content for content in contents]


def try_one(parser, content):
    upload = Upload("JR055.txt", content)
    with suppress(InputError):
        if parser == "indices":
            read_solar(upload)
        elif parser == "session":
            read_session(upload)
        else:
            read_records(upload, options=OPTIONS[len(content) % 2])


def main(parser, seconds="300"):
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as corpus:
        for number, content in enumerate(first_inputs(parser)):
            Path(corpus, str(number)).write_bytes(content)
        flags = [f"-max_total_time={seconds}", "-timeout=60", "-rss_limit_mb=4000", "-print_final_stats=1"]
        atheris.Setup([sys.argv[0], corpus, *flags], lambda content: try_one(parser, content))
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])

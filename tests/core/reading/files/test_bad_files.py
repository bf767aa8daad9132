import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile
from contextlib import suppress

import archives
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ionotrend.core import InputError, ReadOptions, read_records, read_solar
from ionotrend.core.reading import limits
from ionotrend.core.reading.files.unpacking import Upload


def sample_files():
    soundings = archives.hourly(2)
    layouts = ("giro", "bom", "nict", "nict_auto", "spidr", "ukssdc", "iiwg", "table")
    files = {name: getattr(archives, name)(soundings).encode() for name in layouts}
    frame = pd.read_csv(io.BytesIO(files["table"]))
    workbook, parquet, packed = io.BytesIO(), io.BytesIO(), io.BytesIO()
    frame.to_excel(workbook)
    frame.to_parquet(parquet)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.txt", files["giro"])
    return files | {
        "wide": b"Year;Month;BC840;RL052\n1990;Jan;5,5;6\n1990;Feb;;7\n",
        "silso": b"1749;01;1749.042;  96.7; -1.0;   -1;1\n1749;02;1749.123; 104.3; -1.0;   -1;1\n",
        "xlsx": workbook.getvalue(),
        "parquet": parquet.getvalue(),
        "zip": packed.getvalue(),
        "gzip": gzip.compress(files["bom"], mtime=0),
        "sao": archives.sao(soundings.iloc[12:15]).encode(),
        "bzip2": bz2.compress(files["bom"]),
        "xz": lzma.compress(files["bom"]),
        "tar": archives.tar({"a.txt": files["bom"], "b" * 120: files["bom"]})[:4608],
    }


FILES = sample_files()


def read_or_refuse(content):
    with suppress(InputError):
        records = read_records(Upload("file", content), options=ReadOptions(min_days=1))
        assert not np.isinf(records.values).any()
    with suppress(InputError):
        assert read_solar(Upload("file", content)).values


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=40)
@given(
    st.floats(0, 1),
    st.lists(
        st.tuples(st.floats(0, 1), st.binary(max_size=3) | st.sampled_from([b'"', b",", b"\n", b"#", b"9999", b" "])),
        max_size=4,
    ),
)
def test_truncated_and_mutated_files_raise_only_input_error(name, kept, changes):
    content = bytearray(FILES[name])
    for where, replacement in changes:
        content[int(where * len(content)) : int(where * len(content)) + 1] = replacement
    read_or_refuse(bytes(content))
    read_or_refuse(FILES[name][: int(kept * len(FILES[name]))])


@pytest.mark.parametrize(
    ("limit", "message"),
    [("MOST_FILE_BYTES", "GB"), ("MOST_BYTES", "GB"), ("MOST_ROWS", "lines"), ("MOST_KEPT_ROWS", "rows")],
)
def test_each_limit_is_enforced(monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=message):
        read_records(Upload("file", FILES["gzip"]))


def too_many_stations(path):
    path.write_text(
        "station,lat,lon,year,month,foF2\n" + "".join(f"S{i},1,2,{1700 + i % 500},1,5\n" for i in range(100_000))
    )


def gzip_bomb(path):
    path.write_bytes(gzip.compress(b"station,year,month,foF2\n") + gzip.compress(b"BC840,1990,1,5\n" * 2**20) * 200)


def endless_line(path):
    path.write_bytes(gzip.compress(b"0" * 2**24) * 500)


def huge_file(path):
    with path.open("wb") as stream:
        stream.truncate(3 * 10**9)


def endless_years(path):
    path.write_text("station,year,month,foF2\nBC840,1990,1,5\nBC840,999999999,1,5\n")


@pytest.mark.skipif(sys.platform != "linux", reason="The memory cap needs Linux.")
@pytest.mark.parametrize("make", [too_many_stations, gzip_bomb, endless_line, huge_file, endless_years])
def test_refused_under_a_memory_cap(tmp_path, make):
    make(tmp_path / "file")
    script = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_DATA, (15 * 10**8,) * 2); "
        "from ionotrend.dashboard.commands.main import main; sys.exit(main())"
    )
    result = subprocess.run(
        [sys.executable, "-c", script, "convert", tmp_path / "file"], capture_output=True, text=True
    )
    assert (result.returncode, "Traceback" in result.stderr) == (2, False), result.stderr

import bz2
import gzip
import lzma
import tarfile

import archives
import numpy as np
import pytest
from samples import ROOT

from ionotrend.core import InputError, read_records
from ionotrend.core.reading import limits
from ionotrend.core.reading.files.unpacking import Upload

INPUTS = ROOT / "tests" / "inputs"
TABLE = b"station,year,month,foF2\nJR055,1990,1,7.1\n"
NOISE = np.random.default_rng(0).bytes(3000)
PACKINGS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress, "tar": lambda x: archives.tar({"a": x})}


def read(content):
    return read_records(Upload("file", content))


@pytest.mark.parametrize("name", ["twice.csv.gz", "table.tar.gz", "one.csv.bz2"])
def test_packed_inputs(name):
    assert read_records(INPUTS / "tables" / name).observed.sum() == 1


@pytest.mark.parametrize("outer", PACKINGS)
@pytest.mark.parametrize("inner", PACKINGS)
def test_any_packing_inside_any_other(inner, outer):
    assert read(PACKINGS[outer](PACKINGS[inner](TABLE))).values.tolist() == [[7.1]]


def test_what_else_a_tar_holds_is_named():
    records = read(archives.tar({"./a.csv": TABLE, "plot.png": b"\x89PNG" + NOISE, "b.csv": "a.csv", "._a": NOISE}))
    skipped = [note.split(",")[0] for note in records.notes if note.startswith("Skipped")]
    assert skipped == [
        "Skipped: file/plot.png is a binary file (an image)",
        "Skipped: file/b.csv is a link or a special file.",
    ]


@pytest.mark.parametrize("rest", [b"", b"x" * 4096], ids=["cut", "overwritten"])
def test_a_damaged_tar_does_not_pass_for_a_shorter_one(rest):
    with pytest.raises(InputError, match="damaged or cut short"):
        read(archives.tar({"a": TABLE, "b": TABLE})[:1024] + rest)


@pytest.mark.parametrize(
    ("kind", "message"),
    [(tarfile.REGTYPE, "GB"), (tarfile.GNUTYPE_LONGNAME, "too long"), (tarfile.XHDTYPE, "too long")],
)
def test_a_tar_is_refused_by_the_size_that_it_claims(kind, message):
    member = tarfile.TarInfo("a")
    member.type, member.size = kind, 3 * 10**9
    with pytest.raises(InputError, match=message):
        read(member.tobuf(tarfile.GNU_FORMAT))


@pytest.mark.parametrize("packing", PACKINGS)
def test_each_packing_keeps_to_the_limits(packing, monkeypatch):
    pack = PACKINGS[packing]
    with pytest.raises(InputError, match="times over"):
        read(pack(pack(pack(pack(TABLE)))))
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="GB"):
        read(pack(TABLE * 100))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"MATLAB 5.0 MAT-file, Platform" + NOISE, "(MATLAB)"),
        (gzip.compress(b"RDX3\nX\n" + NOISE, mtime=0), "(R data)"),
        (b"CDF\x01" + NOISE, "(netCDF)"),
        (b"\x89HDF\r\n" + NOISE, "(HDF or netCDF)"),
        (b"%PDF-1.4\n1 0 obj\n", "(PDF)"),
        (np.arange(500.0).tobytes(), "of unknown kind"),
        ((INPUTS / "providers" / "binary_bzip2.rda").read_bytes(), "of unknown kind"),
    ],
    ids=["mat", "rda", "netCDF", "HDF", "PDF", "doubles", "bzip2"],
)
def test_binary_files_are_refused_without_their_bytes(content, kind):
    with pytest.raises(InputError) as refusal:
        read(content)
    remedy = "Unpack it, or save its table as CSV."
    assert str(refusal.value) == f"file is a binary file {kind}, which cannot be read. {remedy}"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_wide_text_is_not_binary(encoding):
    assert read(TABLE.decode().encode(encoding)).values.tolist() == [[7.1]]

import io
import json
import signal
import subprocess
import sys
import zipfile
from contextlib import suppress
from urllib.parse import parse_qs

import archives
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import ROOT

from ionotrend.core import InputError, ReadOptions, VariogramModel, read_records
from ionotrend.core.reading import limits
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.saving.session_file import MANIFEST
from ionotrend.dashboard.commands.main import main
from ionotrend.dashboard.serving.address import from_query, to_query
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.sessions import load_session, save_session
from ionotrend.dashboard.workspace.settings import Settings
from ionotrend.dashboard.workspace.targets import CURVES
from ionotrend.dashboard.workspace.topics import spatial, trends

# Files of released formats. They are never regenerated: every later version must open them as they are.
STORED = ROOT / "tests" / "stored"
VERSION_1 = (STORED / "version-1.ionotrend").read_bytes()


def rewritten(change):
    old, buffer = zipfile.ZipFile(io.BytesIO(VERSION_1)), io.BytesIO()
    manifest = json.loads(old.read(MANIFEST))
    change(manifest)
    with zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, json.dumps(manifest) if name == MANIFEST else old.read(name))
    return Upload("saved", buffer.getvalue())


def test_version_1_opens_whole():
    analysis = Analysis(*load_session(STORED / "version-1.ionotrend"))
    chosen, fit = analysis.settings, trends.fit(analysis).result
    assert (analysis.records.planted_trend, analysis.data.options.skip_repairs) == (-0.005, ("outliers",))
    assert np.nansum(analysis.records.values) == pytest.approx(14705.65)
    assert (chosen.years, chosen.p, chosen.preparation.scaling, chosen.trend.options.block_years) == (
        (1980, 1992),
        3,
        "paper",
        2,
    )
    assert (chosen.tuning(CURVES).model, chosen.tuning(CURVES).locked) == (
        VariogramModel("gaussian", 0.1, 0.7, 0.4),
        ("range",),
    )
    assert (fit.proxy, analysis.data.second.quantity.name) == ("F30", "sin I cos I")
    assert spatial.mean(analysis, "M2").result.effective_stations == pytest.approx(7.213808, rel=1e-5)
    for method, released in (("ols", (0.09451397, 0.01295157)), ("published", (0.15777978, 0.01441522))):
        other = trends.fit(analysis, method).result
        assert (other.trend, other.standard_error) == pytest.approx(released, rel=1e-5)
    # The calibrated method has gained terms. Field terms over 13 years left this trend at 0.085 ± 0.243.
    assert fit.interval[0] < 0.08456728 < fit.interval[1]
    assert fit.trend == pytest.approx(0.08456728, abs=0.2427596)


def test_a_table_converted_by_version_1_opens_whole():
    records = read_records(STORED / "converted-1.csv")
    assert (records.observed.sum(), records.quantity.label, records.planted_trend) == (22, "foF2 (MHz)", -0.005)


def test_saving_again_loses_nothing():
    data, chosen = load_session(Upload("saved", VERSION_1))
    again = load_session(Upload("saved", save_session(Analysis(data, chosen))))
    assert (again[0].fingerprint, again[1]) == (data.fingerprint, chosen)


def test_the_hour_can_still_be_changed_after_saving():
    data = Data(load_dataset(Upload("giro", archives.giro(archives.hourly()).encode()), None, ReadOptions()))
    opened = load_session(Upload("saved", save_session(Analysis(data))))[0]
    assert opened.read_with(hour=3).records.fingerprint == data.read_with(hour=3).records.fingerprint
    assert opened.dataset.files[0].sha256 == data.dataset.files[0].sha256 != ""


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda manifest: manifest.update(version=99, records="anything"), "newer ionotrend"),
        (lambda manifest: manifest.update(version="one"), "damaged"),
        (lambda manifest: manifest.pop("solar"), "damaged"),
        (lambda manifest: manifest["records"].update(sites=[]), "damaged"),
        (lambda manifest: manifest["settings"].update(theme="plaid"), "damaged"),
        (lambda manifest: manifest["settings"]["tunings"]["mean"]["model"].update(range=-1), "damaged"),
    ],
)
def test_newer_and_damaged_files_are_explained(change, message):
    with pytest.raises(InputError, match=message):
        load_session(rewritten(change))


@settings(max_examples=100)
@given(st.integers(0, len(VERSION_1) - 1), st.integers(0, 255))
def test_any_changed_byte_is_refused_or_harmless(position, byte):
    with suppress(InputError):
        data = load_session(Upload("saved", VERSION_1[:position] + bytes([byte]) + VERSION_1[position + 1 :]))[0]
        assert np.nansum(data.records.values) == pytest.approx(14705.65)


def test_a_cut_file_is_still_known_as_a_session(tmp_path, capsys):
    (tmp_path / "cut").write_bytes(VERSION_1[:5000])
    assert main(["trend", str(tmp_path / "cut")]) == 2
    assert "damaged session" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="It needs SIGKILL.")
def test_killing_a_save_leaves_the_earlier_file_whole(tmp_path):
    (tmp_path / "saved").write_bytes(VERSION_1)
    script = (
        "import os, pathlib, signal, sys; from ionotrend.core.saving.storage import write_atomically\n"
        "os.fsync = lambda descriptor: os.kill(os.getpid(), signal.SIGKILL)\n"
        "write_atomically(pathlib.Path(sys.argv[1]), b'new' * 10**6)"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "saved"]).returncode == -signal.SIGKILL
    assert (tmp_path / "saved").read_bytes() == VERSION_1


@given(st.sets(st.integers(0, 9)), st.none() | st.just((1982, 1985)))
def test_the_address_holds_the_selection(chosen, years):
    records = load_session(Upload("saved", VERSION_1))[0].records
    records = records.select(records.stations[:11])
    wanted = Settings(stations=tuple(records.stations[i] for i in sorted(chosen)), years=years, page="windows")
    assert from_query(parse_qs(to_query(wanted, records, "t")), Settings(), records) == wanted
    assert from_query({"page": ["?"], "years": ["9-x"]}, Settings(), records) == Settings()


def test_a_session_names_no_folder(tmp_path):
    folder = tmp_path / "private project"
    (folder / "archive").mkdir(parents=True)
    table = "# made up\nstation,name,lat,lon,year,month,foF2\nAA,Troms\xf8,50,10,1990,1,7\n# end\n".encode("cp1252")
    for name, content in {"archive/table.csv": table, "archive/empty.txt": b"", "second.csv": table}.items():
        (folder / name).write_bytes(content)
    data = Data(load_dataset(folder / "archive", None, ReadOptions()), second=read_records(folder / "second.csv"))
    assert all("private project" in " ".join(records.notes) for records in (data.records, data.second))
    saved = save_session(Analysis(data))
    assert b"private" not in zipfile.ZipFile(io.BytesIO(saved)).read(MANIFEST)
    opened = load_session(Upload("saved", saved))[0]
    assert [file.name for file in opened.dataset.files] == ["empty.txt", "table.csv"]
    assert "second.csv is not UTF-8" in opened.second.notes[0]


def test_a_session_from_windows_loses_its_folders_when_saved_again():
    def add_path(manifest):
        manifest["records"]["files"][0]["name"] = "C:\\Users\\someone\\a.csv"
        manifest["records"]["notes"] = ["C:\\Users\\someone\\a.csv: skipped 1 comment line."]

    saved = save_session(Analysis(*load_session(rewritten(add_path))))
    assert load_session(Upload("saved", saved))[0].dataset.notes == ("a.csv: skipped 1 comment line.",)


@pytest.mark.parametrize("member", ["records.bin", "second.bin"])
def test_a_session_with_too_many_rows_is_refused_unread(member):
    old, buffer = zipfile.ZipFile(io.BytesIO(VERSION_1)), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name))
        new.getinfo(member).file_size = 20 * 40_000_000  # unpacking it would fail, and give another message
    with pytest.raises(InputError, match="unpacks to 40,000,000 rows, and the limit is 30,000,000"):
        load_session(Upload("saved", buffer.getvalue()))


def test_records_cannot_grow_past_what_a_session_opens(monkeypatch):
    dataset = load_session(Upload("saved", VERSION_1))[0].dataset
    monkeypatch.setattr(limits, "MOST_KEPT_ROWS", len(dataset.measurements) + 1)
    with pytest.raises(InputError, match="the limit is"):
        dataset.joined(dataset)

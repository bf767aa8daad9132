"""Indices among the records' files, joined to the bundled ones, and chosen on the command line."""

from dataclasses import replace
from pathlib import Path

import pytest

from ionotrend.core import ReadOptions, SolarSeries
from ionotrend.core.geophysics.solar import solar_series, yearly_means
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.saving.session_file import session_bytes
from ionotrend.dashboard.commands.main import main

INPUTS = Path(__file__).parents[3] / "inputs"
RECORDS = "station,date,foF2,F10.7\nJR055,1990-01,7.1,200\nJR055,1990-02,7.2,180\n"


def load(*contents, **options):
    uploads = [Upload(f"{number}.csv", content.encode()) for number, content in enumerate(contents)]
    return load_dataset(uploads, None, ReadOptions(**options))


@pytest.fixture
def two_indices(tmp_path):
    flux = solar_series().to_frame()
    frame = flux[["year", "month"]].assign(F30=0.6 * flux["value"], MgII=0.14 + flux["value"] / 8000)
    frame.assign(spare=1).to_csv(path := tmp_path / "indices.csv", index=False)
    return str(path)


def test_index_tables_among_records_are_indices():
    indices = ["date,F30,Lyman-α,n\n1990-01,80,4.1,31\n", "date,Mg II index\n1990-01,0.16\n", "date,F30\n1990-02,90\n"]
    dataset = load(RECORDS, *indices, columns={"value": "foF2"}, unit="MHz")
    assert len(dataset.measurements) == 2
    found = {key: series.values for key, series in dataset.solar.items()}
    assert found == {"F30": (80, 90), "Lyman-alpha": (4.1,), "MgII": (0.16,)}
    assert "1.csv: this was not used: n." in dataset.notes


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (RECORDS, {}),
        ("date,JR055,F107\n1990-01,7.1,200\n", {"quantity": "foF2"}),
        ("date,value,F107\n1990-01,7.1,200\n", {"position": (50, 0)}),
        ("date,mine,F107\n1990-01,7.1,200\n", {"position": (50, 0), "columns": {"value": "mine"}}),
        ("date,F107\n1990-01,200\n", {"position": (50, 0), "quantity": "F107"}),
    ],
)
def test_records_with_a_column_of_an_index_stay_records(content, options):
    dataset = load(content, **options)
    assert len(dataset.measurements)
    assert not dataset.solar


@pytest.mark.parametrize(("factor", "is_joined"), [(1.02, True), (0.7, False)])
def test_a_series_on_another_scale_is_not_spliced(network, factor, is_joined):
    bundled = solar_series("sunspots")
    own = replace(bundled, values=tuple(factor * value for value in bundled.values[:60]))
    used = Data.of(network).with_indices({"sunspots": own}).solar["sunspots"]
    assert used.values == own.values + bundled.values[60:] * is_joined
    assert "came from the bundled" in used.notes[0] if is_joined else "0.70 times" in used.warning


def test_notes_are_kept_and_do_not_affect_equality():
    plain = SolarSeries("IG12", "", 12 * 1990, (1.0,) * 12)
    noted = replace(plain, notes=("a note",), warning="a warning")
    assert (noted, hash(noted)) == (plain, hash(plain))
    assert yearly_means(noted).warning == noted.continued(plain).warning == "a warning"


def test_an_index_is_chosen_by_name_or_by_column(network_path, two_indices, capsys):
    def trend(*arguments):
        assert not main(["trend", str(network_path), *arguments, "--method", "ols"])
        return capsys.readouterr()

    best, chosen = trend("--solar", two_indices), trend("--solar", two_indices, "--solar-column", "MgII")
    assert "F30: this was not used: spare" in best.err
    assert "MgII" in chosen.out
    # Among the inputs, the file's other index is loaded too. It is a multiple of the first, and so has no drift.
    by_name = trend(two_indices, "--solar", "f30").out
    assert by_name != best.out == by_name.replace(", MgII +0.0", "")
    assert "To use F30, MgII instead" in trend(two_indices).err


def test_an_older_sessions_own_f30_is_found_by_name(network, tmp_path, capsys):
    data = Data.of(network).with_indices({"own F30": replace(solar_series(), name="F30")})
    (path := tmp_path / "old.ionotrend").write_bytes(session_bytes(data, {}))
    assert not main(["trend", str(path), "--solar", "F30", "--method", "ols"])
    assert "F30" in capsys.readouterr().out


@pytest.mark.parametrize("arguments", [["--solar", "F30"], ["--solar-column", "F30"]])
def test_an_index_that_is_not_there_is_refused(network_path, arguments, capsys):
    assert main(["trend", str(network_path), *arguments]) == 2
    assert arguments[0] in capsys.readouterr().err


def test_a_yearly_index_serves_monthly_records(capsys):
    records, index = (str(INPUTS / "tables" / name) for name in ("tec_clean.csv", "solar_yearly.csv"))
    assert not main(["trend", records, "--solar", index, "--method", "ols"])
    printed = capsys.readouterr()
    assert "yearly" in printed.err
    assert "Left out" not in printed.out

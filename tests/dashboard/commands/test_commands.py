import io
import json
import socket
import subprocess
import sys
import urllib.request

import pandas as pd
import pytest
from browsing import Server

from ionotrend.core import VariogramModel, compare_trends, fit_trend, read_records
from ionotrend.core.reading.inputs import Data
from ionotrend.dashboard.commands.main import main
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.sessions import save_session
from ionotrend.dashboard.workspace.settings import Settings, Tuning
from ionotrend.dashboard.workspace.targets import POOLED


def run(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()


def test_trend_as_json(capsys, network, network_path):
    status, printed, _ = run(capsys, "trend", network_path, "--method", "ols", "--model", "4", "--json")
    fit, result = fit_trend(network, "ols", 4), json.loads(printed)
    assert (status, result["trend"], result["standard_error"], result["p_value"]) == (
        0,
        fit.trend,
        fit.standard_error,
        fit.p_value,
    )


def test_simulated_results_are_labelled(capsys):
    assert "Simulated data" in run(capsys, "trend", "--method", "ols")[1]
    windows = pd.read_csv(io.StringIO(run(capsys, "windows", "--method", "ols", "--model", "1")[1]))
    assert len(windows) == 756
    assert windows["simulated"].str.contains("planted trend").all()


@pytest.mark.parametrize("command", [[], ["trend"], ["windows"]])
def test_bad_input_exits_with_two(capsys, tmp_path, command):
    status, printed, remarks = run(capsys, *command, tmp_path / "absent.csv")
    assert (status, printed) == (2, "")
    assert "absent.csv" in remarks


def test_core_and_batch_commands_load_no_interface_library():
    script = (
        "import sys, pkgutil, importlib, ionotrend.core as core; from ionotrend.dashboard.commands.main import main\n"
        "for module in pkgutil.walk_packages(core.__path__, 'ionotrend.core.'): importlib.import_module(module.name)\n"
        "main(['trend', '--method', 'ols'])\n"
        "banned = {'panel', 'bokeh', 'holoviews', 'geoviews', 'cartopy', 'matplotlib', 'param'}\n"
        "sys.exit(str(sorted(banned & set(sys.modules))))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr.endswith("[]\n")


def test_busy_default_port_moves_and_a_busy_chosen_one_is_refused(monkeypatch):
    from ionotrend.core import InputError
    from ionotrend.dashboard.serving import server

    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        monkeypatch.setattr(server, "DEFAULT_PORT", port)
        assert server.choose_port(None) != port
        with pytest.raises(InputError, match="in use"):
            server.choose_port(port)


def test_serves_on_loopback_and_stops_cleanly():
    server = Server()
    try:
        assert server.address.startswith("http://127.0.0.1:")
        assert "ionotrend" in urllib.request.urlopen(server.address).read().decode()
    finally:
        remarks = server.stop()
    assert server.process.returncode == 0
    assert "Traceback" not in remarks


@pytest.mark.parametrize(
    ("arguments", "column"),
    [
        ("mean --method M1b", "upper"),
        ("components --method CM3 --scores", "component_7"),
        ("krige --at 48 -16", "variance"),
        ("krige", "rms_error"),
        ("correlate --table", "calibrated"),
        ("trend --by-station", "p_value"),
        ("trend --table 2", "median"),
        ("windows --length 21", "standard_error"),
        ("simulate --runs 2 --method ols", "false_alarms"),
        ("simulate --runs 2 --study size --tests S", "rejections"),
    ],
)
def test_each_analysis_prints_a_table(capsys, network_path, arguments, column):
    status, printed, _ = run(capsys, *arguments.split(), network_path)
    assert status == 0
    assert pd.read_csv(io.StringIO(printed))[column].notna().mean() > 0.9


def test_correlate_needs_no_options(capsys, network_path):
    assert "calibrated" in run(capsys, "correlate", network_path)[1]
    assert (
        json.loads(run(capsys, "correlate", network_path, "--against", network_path, "--json")[1])["p_values"][
            "calibrated"
        ]
        < 0.01
    )


def test_convert_filters_reads_back_and_never_overwrites_an_input(capsys, tmp_path, network, network_path):
    output = tmp_path / "out.csv"
    assert (
        run(
            capsys, "convert", network_path, "--band", 40, 50, "--years", 1970, 1980, "--without", "RO041", "-o", output
        )[0]
        == 0
    )
    expected = network.select(set(network.stations) - {"RO041"}, years=(1970, 1980), latitudes=(40, 50))
    pd.testing.assert_frame_equal(read_records(output).to_frame(), expected.to_frame())
    before = output.read_bytes()
    for inputs in (output, tmp_path):
        status, _, remarks = run(capsys, "convert", inputs, "-o", output)
        assert (status, output.read_bytes()) == (2, before)
        assert "never changed" in remarks


def test_a_converted_simulation_stays_labelled(capsys, tmp_path):
    run(capsys, "convert", "-o", tmp_path / "out.csv")
    assert read_records(tmp_path / "out.csv").planted_trend == -0.005


@pytest.mark.parametrize(
    "edits",
    [
        ["--mask", "RO041", "1980-01", "1984-12", "new", "antenna", "--break", "JR055", "1990-03"],
        ["--mask", "RO041:1980:1984", "--break", "JR055,1990-03"],
    ],
)
def test_masks_and_breaks_reach_the_commands(capsys, network, network_path, edits):
    result = json.loads(run(capsys, "trend", network_path, "--json", *edits)[1])
    fit = fit_trend(network.masked("RO041", 1980, 1984).with_break("JR055", "1990-03"))
    assert (result["trend"], result["caveats"]) == (fit.trend, list(fit.caveats))
    _, table, notes = run(capsys, "convert", network_path, *edits)
    assert (len(pd.read_csv(io.StringIO(table))), "can't carry breaks" in notes) == (fit.records.observed.sum(), True)


@pytest.mark.parametrize(
    "edit", [["--mask", "RO041", "1980"], ["--break", "RO41", "1980"], ["--break", "RO041", "2100"]]
)
def test_an_edit_that_does_not_fit_is_refused(capsys, network_path, edit):
    status, printed, error = run(capsys, "trend", network_path, *edit)
    assert (status, printed, "Traceback" in error) == (2, "", False)


def test_several_proxies_and_the_same_caveats_in_text_and_json(capsys, network, network_path):
    both = fit_trend(network, terms={"solar": ["F10.7", "sunspots"]})
    alone = json.loads(run(capsys, "trend", network_path, "--json")[1])
    asked = json.loads(run(capsys, "trend", network_path, "--json", "--solar", "F10.7", "--solar", "sunspots")[1])
    assert (alone["proxy"], alone["with_all_proxies"]["trend"], asked["trend"]) == ("F10.7", both.trend, both.trend)
    assert asked["proxy_weights"] == both.proxy_weights.to_dict("records")
    (caveat,) = alone["caveats"]
    assert "sign changes with the solar proxy" in caveat
    assert caveat in run(capsys, "trend", network_path)[1]


def test_a_sessions_hand_tuned_model_is_used_on_request_and_always_mentioned(capsys, network, tmp_path):
    model, path = VariogramModel("exponential", 0.02, 0.1, 0.1), tmp_path / "saved.ionotrend"
    path.write_bytes(save_session(Analysis(Data.of(network), Settings(tunings={POOLED: Tuning(model=model)}))))
    for flags, options in ((["--as-saved"], {"pooled_model": model}), ([], {})):
        result = json.loads(run(capsys, "trend", path, "--json", *flags)[1])
        assert result["trend"] == pytest.approx(fit_trend(network, options=options).trend)
        assert "tuned by hand" in result["caveats"][-1]
    assert run(capsys, "trend", path, "--as-saved", "--model", "4")[0] == 2


@pytest.mark.parametrize(
    ("flags", "groups"), [(["--compare", "1988"], 1988), (["--group", "A=JR055,RO041"], {"A": ["JR055", "RO041"]})]
)
def test_comparisons(capsys, network, network_path, flags, groups):
    result = json.loads(run(capsys, "trend", network_path, "--json", *flags)[1])
    assert result["groups"] == compare_trends(network, groups).to_frame().to_dict("records")

"""Describes the public interface of whichever ionotrend is installed.

To pin a release, run `python tests/interface.py tests/stored/COMMIT` in that release's environment.
"""

import argparse
import dataclasses
import inspect
import json
import sys
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path

from ionotrend import core, dashboard

MAIN = import_module(entry_points(group="console_scripts")["ionotrend"].module)


def arguments(function):
    """Each one's name, kind and default. A default that is an object stands as its type."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | tuple | None) else type(value).__name__

    parameters = inspect.signature(function).parameters.values()
    return [f"{each.name} {each.kind.name} {default(each.default)}" for each in parameters if each.name != "self"]


def results():
    """One of each kind, by the call that gives it."""
    network = core.simulated_network().select(years=(1975, 1986), latitudes=(35, 55))
    records = network.select(network.stations[:14])
    points, prepared = core.empirical_variogram(records), core.prepare_curves(records)
    curves, windows = prepared.curves, core.trend_windows(records, method="ols", model=4)
    return {
        "Records": records,
        "Quantity": records.quantity,
        "Edit": core.Edit("break", records.stations[0], "1980-01"),
        "ReadOptions": core.ReadOptions(),
        "VariogramModel": core.VariogramModel("exponential", 0.1, 0.7, 0.3),
        "Terms": core.Terms(),
        "Preparation": core.Preparation(),
        "CovarianceOptions": core.CovarianceOptions(),
        "SolarSeries.from_frame": core.SolarSeries.from_frame(records.select(records.stations[0]).to_frame(), "index"),
        "empirical_variogram": points,
        "fit_variogram": core.fit_variogram(points, family="exponential"),
        "choose_variogram": core.choose_variogram(records),
        "estimate_mean": core.estimate_mean(records),
        "krige": core.krige(records, 48.2, 16.4),
        "krige_map": core.krige_map(records, "1980-03", step=10),
        "cross_validate": core.cross_validate(records),
        "prepare_curves": prepared,
        "fit_latitude_scaling": core.fit_latitude_scaling(curves),
        "estimate_components": core.estimate_components(curves),
        "correlation_test": core.correlation_test(curves, core.magnetic_curves(curves), p=1),
        "fit_trend calibrated": core.fit_trend(records),
        "fit_trend published": core.fit_trend(records, "published"),
        "fit_trend ols": core.fit_trend(records, "ols"),
        "trend_windows": windows,
        "trend_windows window": windows.windows[0],
        "compare_trends": core.compare_trends(records, "season"),
        "station_trends": core.station_trends(records),
        "check_error_bars": core.check_error_bars(records, runs=2, methods=["ols"]),
        "run_study": core.run_study("mean", runs=2, sizes=[32]),
        "read_session": core.read_session(__file__.replace("interface.py", "stored/version-1.ionotrend")),
    }


def members(result):
    """The public attributes, with the arguments of those that are methods."""
    fields = [field.name for field in dataclasses.fields(result)] if dataclasses.is_dataclass(result) else []
    names = sorted(name for name in {*dir(result), *fields} if not name.startswith("_"))
    values = {name: getattr(result, name) for name in names}
    return {name: arguments(value) if inspect.isroutine(value) else [] for name, value in values.items()}


def flags(command):
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"ionotrend.dashboard.commands.{command}").add_arguments(parser)
    return {
        flag: {
            "takes": f"{type(action).__name__} {action.nargs}",
            # Newer versions of argparse no longer call a list of files required, which it never was.
            "default": "required" if action.required or action.dest == "files" else repr(action.default),
            "choices": sorted(map(str, action.choices or ())),
        }
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    }


def interface():
    public = {name: getattr(module, name) for module in (core, dashboard) for name in module.__all__}
    called = {name for name, it in public.items() if callable(it) and it is not core.InputError}
    return {
        "names": {name: arguments(it) if name in called else [] for name, it in public.items()},
        "results": {call: members(result) for call, result in results().items()},
        "commands": {command: flags(command) for command in ("serve", *MAIN.COMMANDS)},
    }


def classes():
    """The public members of each public dataclass."""
    kinds = {name: getattr(core, name) for name in core.__all__}
    return {
        name: sorted(member for member in {*dir(kind), *kind.__dataclass_fields__} if not member.startswith("_"))
        for name, kind in kinds.items()
        if dataclasses.is_dataclass(kind)
    }


if __name__ == "__main__":
    for describe in (interface, classes):
        path = Path(sys.argv[1], f"{describe.__name__}.json")
        path.write_text(json.dumps(describe(), indent=1) + "\n", encoding="utf-8")

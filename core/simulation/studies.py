"""The simulation studies of Gromenko et al. (2012), Figs. 4 to 7."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import chain, product

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.checks import one_of, one_or_several, refusal, require_whole_number
from ionotrend.core.errors import InputError, counted, require_choice
from ionotrend.core.functional.components import estimate_components
from ionotrend.core.functional.correlation import FEWEST_STATIONS, TESTS, ScoreFields
from ionotrend.core.functional.mean import estimate_mean
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.messages import Message, Note, Option
from ionotrend.core.parallel.batches import Batch, Progress
from ionotrend.core.parallel.checkpoints import signature_of
from ionotrend.core.records import Records, require_records
from ionotrend.core.results import Result
from ionotrend.core.simulation.designs import TRUE_COMPONENTS, TRUE_MEAN, Network
from ionotrend.core.simulation.runs import as_runs, as_seed, run_pieces, share_error
from ionotrend.core.trend.result import SIGNIFICANCE

STUDY_SIZES = {"mean": (32, 100, 218), "components": (32, 100, 218), "size": (32, 100), "power": (32, 100)}
ESTIMATORS = ("matheron", "cressie")
STUDY_DRAWS = 199  # so that 5% is a whole number of steps


@dataclass(frozen=True)
class StudyGrid:
    """What the size and power studies vary."""

    tests: tuple[str, ...] = TESTS
    components: tuple[int, ...] = (1, 2, 3, 4, 5, 6, 7)
    correlations: tuple[float, ...] = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
    fields: tuple[int, ...] = (1, 2, 3, 4)

    def __post_init__(self) -> None:
        for test in self.tests or ("",):
            require_choice("test", test, TESTS)


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult(Result):
    """The outcome of a simulation study of Gromenko et al. (2012), as `run_study` returns it.

    Attributes
    ----------
    study : str
        "mean", "components", "size" or "power".
    warnings : tuple of str
        Networks that were smaller than asked for, and runs that could not be fitted.

    Examples
    --------
    >>> from ionotrend.core import run_study
    >>> run_study("mean", runs=2, sizes=32)
    Simulated mean study, 2 runs
    32 stations: ... has the least error, ...% of the simple method's
    """

    study: str
    _cases: pd.DataFrame
    _outcomes: Array  # runs x cases
    warnings: tuple[str, ...]

    @property
    def runs(self) -> int:
        """The number of runs that could be fitted."""
        return len(self._outcomes)

    def to_frame(self) -> pd.DataFrame:
        """Each case's outcome over the runs. No column has a unit.

        Returns
        -------
        pandas.DataFrame
            A row for each case, with its stations, runs and monte_carlo_error. Size and power give the share of
            rejections at 5%. The others give the error of eq. 4.9, its ratio to the standard method's, and the gain
            over that method in Monte Carlo errors of their difference.
        """
        means, frame = self._outcomes.mean(axis=0), self._cases.assign(runs=self.runs)
        if self.study in ("size", "power"):
            return frame.assign(rejections=means, monte_carlo_error=[share_error(share, self.runs) for share in means])
        outcomes = pd.DataFrame(self._outcomes)
        standard = self._outcomes[:, frame.index.to_series().groupby(frame["stations"]).transform("last").to_numpy()]
        gains = pd.DataFrame(standard - self._outcomes)
        return frame.assign(
            error=means,
            monte_carlo_error=outcomes.sem(),
            ratio=means / standard.mean(axis=0),
            gain=gains.mean() / gains.sem(),
        )

    def _summary(self) -> list[str]:
        lines = [f"Simulated {self.study} study, {counted(self.runs, 'run')}"]
        for stations, cases in self.to_frame().groupby("stations"):
            lines.append(f"{stations} stations: {self._finding(cases)}")
        return [*lines, *self.warnings]

    def _finding(self, cases: pd.DataFrame) -> str:
        """What the rows for one network show."""
        if self.study in ("mean", "components"):
            best = cases.sort_values("error").iloc[0]
            name = f"{best['method']} ({best['estimator']})" if best["estimator"] else best["method"]
            return f"{name} has the least error, {best['ratio']:.0%} of the {cases['method'].iloc[-1]} method's"
        what = "false alarms at a nominal 5%"
        if self.study == "power":
            strongest = cases["correlation"].max()
            cases, what = cases[cases["correlation"] == strongest], f"power at a correlation of {strongest:g}"
        shares = cases.groupby("test", sort=False)["rejections"].mean()
        return f"mean {what}: " + ", ".join(f"{test} {share:.0%}" for test, share in shares.items())

    def __str__(self) -> str:
        """The summary, and the whole table."""
        return f"{super().__str__()}\n{self.to_frame().to_string(index=False)}"


def run_study(
    study: str,
    runs: int = 1000,
    *,
    stations: Records | pd.DataFrame | None = None,
    sizes: int | Sequence[int] | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> StudyResult:
    """Repeat a simulation study of Gromenko et al. (2012).

    Parameters
    ----------
    study : {"mean", "components", "size", "power"}
        The errors of the estimators of the mean (Fig. 4) or of the first principal component (Fig. 5), on the curves
        of eqs. 4.1 to 4.5; or the correlation tests' false alarms (Fig. 6) or power (Fig. 7), on those of eq. 7.1.
    runs : int
        How many sets of curves to simulate.
    stations : Records or pandas.DataFrame, optional
        The places: records, or a table with lat and lon in degrees. By default, the bundled catalogue.
    sizes : int or sequence of int, optional
        The numbers of stations in the networks drawn from those places. By default records are used whole, and a table
        gives the paper's sizes.
    seed : int
        A seed gives the same numbers on any executor.
    executor : concurrent.futures.Executor, optional
        Where the work runs, such as a Dask client's ``get_executor()``. By default, a process for each local core.
    progress : callable, optional
        Called as ``progress(done, total)`` after each piece of the work.
    checkpoint : path, optional
        A file that keeps the finished runs, from which an interrupted study resumes.

    Returns
    -------
    StudyResult

    Examples
    --------
    >>> from ionotrend.core import run_study
    >>> table = run_study("mean", runs=2, sizes=32).to_frame()
    >>> table["method"].unique().tolist()
    ['M1a', 'M1b', 'M2', 'M3', 'simple']
    """
    return study_runs(study, runs, stations, sizes, seed).run(executor, progress, checkpoint)


def study_runs(
    study: str,
    runs: int,
    stations: Records | pd.DataFrame | None,
    sizes: int | Sequence[int] | None,
    seed: int,
    grid: StudyGrid | None = None,
) -> Batch[StudyResult]:
    """The work of `run_study`, in pieces."""
    study, runs, seed = one_of("study", study, STUDY_SIZES), as_runs(runs), as_seed(seed)
    networks, warnings = _networks(stations, sizes, STUDY_SIZES[study])
    cases, measure = _plan(study, grid or StudyGrid())
    table = pd.DataFrame([{"stations": len(network)} | case for network in networks for case in cases])

    def one_run(run: int, random: np.random.Generator) -> list[list[float] | str]:
        # A stream for each size, so that a network's results do not depend on which others are studied.
        streams = (np.random.default_rng([seed, run, len(network)]) for network in networks)
        try:
            return [list(chain(*map(measure, networks, streams)))]
        except InputError as reason:  # a rare draw must not cost all the others
            return [str(reason)]

    def assemble(pieces: list[list[list[float] | str]]) -> StudyResult:
        rows = list(chain(*pieces))
        outcomes = [row for row in rows if isinstance(row, list)]
        reasons = [row for row in rows if isinstance(row, str)]
        if not outcomes:
            raise InputError(Message("No run could be fitted: ", reasons[0]))
        notes = warnings
        if reasons:
            notes += (
                Note(f"Left out {len(reasons):,} of {len(rows):,} runs, which could not be fitted: ", reasons[0]),
            )
        return StudyResult(study, table, np.array(outcomes, dtype=float), notes)

    size = 1 if study == "power" else 2
    return Batch(
        run_pieces(one_run, runs, seed, max(size, runs // 2000)),
        assemble,
        signature_of(
            study,
            runs,
            seed,
            grid or StudyGrid(),
            [(net.latitude.tolist(), net.longitude.tolist()) for net in networks],
        ),
    )


def _places(stations: object) -> Array:
    """Latitudes and longitudes in degrees, as (places, 2)."""
    if not isinstance(stations, pd.DataFrame):
        try:
            records = require_records(stations, "run_study")
        except InputError:
            raise refusal(
                "stations", stations, "Give records, or a DataFrame of lat and lon. Numbers of stations go in sizes."
            ) from None
        return np.column_stack([records.latitude, records.longitude])
    if not {"lat", "lon"} <= set(stations):
        raise InputError("The table of stations needs the columns lat and lon.")
    places = stations[["lat", "lon"]].apply(pd.to_numeric, errors="coerce").drop_duplicates().astype(float).to_numpy()
    if not np.isfinite(places).all() or (np.abs(places[:, 0]) > 90).any():
        raise InputError("Every station needs a lat from -90 to 90 and a lon, in degrees. Correct or drop the others.")
    return np.asarray(places)


def _networks(
    stations: Records | pd.DataFrame | None, sizes: int | Sequence[int] | None, usual: Sequence[int]
) -> tuple[list[Network], tuple[str, ...]]:
    """A network of each size, and a note if there are too few places for the largest."""
    stations = station_catalogue() if stations is None else stations
    places = _places(stations)
    remedy = Message("Give numbers of stations, as in ", Option("sizes", ([32, 100],)), ".")
    sizes = [
        require_whole_number("A size", size, remedy, least=0) for size in one_or_several(() if sizes is None else sizes)
    ]
    if not sizes:
        sizes = usual if isinstance(stations, pd.DataFrame) else [len(places)]
    if min(len(places), *sizes) < FEWEST_STATIONS + 3:
        raise InputError(f"A study needs at least {FEWEST_STATIONS + 3} stations. Select more.")
    places = places[np.random.default_rng(0).permutation(len(places))]  # the same networks whatever the seed
    networks = [Network(*places[:size].T) for size in sorted({min(size, len(places)) for size in sizes})]
    short = f"There are {len(places)} places, so that many stand in for {max(sizes)}. A file of stations can give more."
    return networks, (short,) if max(sizes) > len(places) else ()


Measure = Callable[[Network, np.random.Generator], list[float]]


def _plan(study: str, grid: StudyGrid) -> tuple[list[dict[str, object]], Measure]:
    """The cases, in the order in which one run measures them. The standard method comes last."""
    if study == "size":
        return [{"p": p, "test": test} for p in grid.components for test in grid.tests], partial(_size, grid)
    if study == "power":
        cases = product(grid.fields, grid.correlations, grid.tests)
        return [dict(zip(("field", "correlation", "test"), case, strict=True)) for case in cases], partial(_power, grid)
    spatial, standard = (("M1a", "M1b", "M2", "M3"), "simple") if study == "mean" else (("CM2", "CM3"), "standard")
    methods = [*product(spatial, ESTIMATORS), (standard, ESTIMATORS[0])]
    described: list[dict[str, object]] = [
        {"method": name, "estimator": "" if name == standard else kind} for name, kind in methods
    ]
    return described, partial(_mean_errors if study == "mean" else _component_errors, methods)


def _mean_errors(methods: list[tuple[str, str]], network: Network, random: np.random.Generator) -> list[float]:
    records = network.for_mean(random)
    return [
        float(np.abs(estimate_mean(records, name, estimator=kind).curve - TRUE_MEAN).mean()) for name, kind in methods
    ]


def _component_errors(methods: list[tuple[str, str]], network: Network, random: np.random.Generator) -> list[float]:
    """Of the first component, whichever its sign."""
    records = network.for_components(random)
    found = (estimate_components(records, name, count=1, estimator=kind).functions[0] for name, kind in methods)
    return [min(float(np.abs(sign * function - TRUE_COMPONENTS[0]).mean()) for sign in (1, -1)) for function in found]


def _rejections(fields: ScoreFields, p: int, grid: StudyGrid, random: np.random.Generator) -> list[float]:
    result = fields.test(p, 1, int(random.integers(2**62)), {}, STUDY_DRAWS, grid.tests)
    return [int(value <= SIGNIFICANCE) for value in result.p_values.values()]


def _size(grid: StudyGrid, network: Network, random: np.random.Generator) -> list[float]:
    fields = ScoreFields.of(*network.for_correlation(random), max(grid.components), 1)
    return [rejected for p in grid.components for rejected in _rejections(fields, p, grid, random)]


def _power(grid: StudyGrid, network: Network, random: np.random.Generator) -> list[float]:
    drawn = (
        network.for_correlation(random, correlation, field - 1)
        for field, correlation in product(grid.fields, grid.correlations)
    )
    return [rejected for pair in drawn for rejected in _rejections(ScoreFields.of(*pair, 4, 1), 4, grid, random)]

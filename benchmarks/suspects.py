"""How often planted steps are found and sound stations accused, and whether declared breaks hold the level."""

from common import arguments, header, real_table, row, wanted

# isort: split
import numpy as np

from ionotrend.core import fit_trend
from ionotrend.core.arrays import month_label
from ionotrend.core.homogeneity.stretches import find_stretches
from ionotrend.core.records.edits import month_number
from ionotrend.core.simulation.no_trend import NoTrend

NEAR, FAR = 1500 / 6371, 0.6  # chords


def steps_in(records):
    return [stretch for stretch in find_stretches(records) if stretch.mending.kind == "break"]


def with_neighbours(records):
    """The rows with 240 values or more, of which over half have a station within 1,500 km in the same month."""
    near = (records.distances < NEAR) & ~np.eye(len(records.stations), dtype=bool)
    counts, accompanied = records.observed.sum(axis=1), ((near @ records.observed) & records.observed).sum(axis=1)
    return np.flatnonzero((counts >= 240) & (accompanied > counts / 2))


def planted(records, rows, sizes, random):
    """Each step lies in the middle half of its station's values."""
    values, places = records.values.copy(), []
    for station, size in zip(rows, sizes, strict=True):
        columns = np.flatnonzero(records.observed[station])
        column = columns[random.integers(len(columns) // 4, 3 * len(columns) // 4)]
        values[station, column:] += size
        places.append((records.stations[station], int(records.months[column])))
    return records.with_values(values), places


def share_found(real, size, steps, random):
    """Stations that are far apart hardly affect each other, so up to three are stepped at once."""
    found = []
    while len(found) < steps:
        rows = []
        for station in random.permutation(with_neighbours(real)):
            if len(rows) < 3 and (real.distances[station, rows] > FAR).all():
                rows.append(station)
        stepped, places = planted(real, rows, size * random.choice([-1, 1], len(rows)), random)
        reported = [(step.station, month_number(step.first)) for step in steps_in(stepped)]
        found += [any(code == other and abs(month - at) <= 12 for other, at in reported) for code, month in places]
    return np.mean(found)


def false_alarms(source, rows, runs, random):
    """With steps of 0.3 MHz (SD) at these rows: as they are, and declared."""
    alarms = []
    for _ in range(runs):
        stepped, places = planted(source.draw(random), rows, 0.3 * random.standard_normal(len(rows)), random)
        declared = stepped
        for code, month in places:
            declared = declared.with_break(code, month_label(month))
        alarms.append([fit_trend(records).p_value < 0.05 for records in (stepped, declared)])
    return np.mean(alarms, axis=0)


def main():
    options = arguments(__doc__, runs=500)
    real = real_table(options)
    if wanted(options, "found"):
        header(f"Step, at one of {len(with_neighbours(real))} stations", "Found to within a year")
        for size in (0.3, 0.5, 0.8):
            row(f"{size} MHz", f"{share_found(real, size, options.runs * 3 // 5, np.random.default_rng(1)):.0%}")
    if wanted(options, "accused"):
        header("Noise", "Stations with a false step", "With any other suspect")
        for noise in "ABC":
            source, random = NoTrend(real, noise), np.random.default_rng(2)
            found = [find_stretches(source.draw(random)) for _ in range(options.runs // 10)]
            counts = (
                np.mean([len({each.station for each in run if each.mending.kind == kind}) for run in found])
                for kind in ("break", "mask")
            )
            row(noise, *(f"{count / len(real.stations):.1%}" for count in counts))
    if wanted(options, "declared"):
        fullest = np.argsort(-real.observed.sum(axis=1), kind="stable")[:3]
        header("Steps at the three fullest stations, under B", "False alarms", "With the breaks declared")
        alone = real.select(np.array(real.stations)[fullest])
        for name, records, rows in (("Those three alone", alone, range(3)), ("In the whole network", real, fullest)):
            rates = false_alarms(NoTrend(records, "B"), rows, options.runs, np.random.default_rng(3))
            row(name, *(f"{rate:.1%}" for rate in rates))


if __name__ == "__main__":
    main()

"""The simulated curves of Gromenko et al. (2012), sections 4 and 7."""

from collections.abc import Sequence

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.distance import chordal_distances
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.spatial.gaussian_fields import spatial_factor
from ionotrend.core.spatial.models import VariogramModel

TIME = (np.arange(336) + 0.5) / 336
FEW_TIMES = (np.arange(16) + 0.5) / 16


def wave(cycles: float, time: Array = TIME) -> Array:
    return np.asarray(np.sqrt(2) * np.sin(2 * np.pi * cycles * time))


TRUE_MEAN = np.sqrt(TIME) * np.sin(6 * np.pi * TIME)  # eq. 4.4
MEAN_FUNCTIONS = np.array([wave(6), wave(0.5)])  # eq. 4.2
TRUE_COMPONENTS = np.array([(wave(7) + wave(2)) / np.sqrt(2), wave(4.5)])  # eq. 4.5
SCORE_MODELS = (VariogramModel("exponential", 0, 1, np.pi / 6), VariogramModel("exponential", 0, 0.01, np.pi / 4))

# Table 1. The paper takes the real data's components; the tests use only inner products, so any orthonormal
# functions give the same, and short ones give it sooner.
MAGNETIC_MODEL = VariogramModel("gaussian", 0, 5.99, 0.32)
FOF2_MODELS = (
    VariogramModel("gaussian", 0, 20.05, 0.12),
    VariogramModel("flat", 3.30, 0, 1),
    VariogramModel("exponential", 0, 2.63, 0.16),
    VariogramModel("gaussian", 0, 2.66, 0.18),
    VariogramModel("flat", 2.74, 0, 1),
    VariogramModel("gaussian", 0.16, 0.85, 0.17),
    VariogramModel("flat", 1.22, 0, 1),
)
FOF2_FUNCTIONS = np.array([wave(cycles, FEW_TIMES) for cycles in range(1, 8)])
MAGNETIC_FUNCTION = (FEW_TIMES - 0.5) / FEW_TIMES.std()


class Network:
    """Draws curves at fixed places."""

    def __init__(self, latitude: Array, longitude: Array) -> None:
        self.latitude, self.longitude = np.array(latitude, dtype=float), np.array(longitude, dtype=float)
        self._factors: dict[VariogramModel, Array] = {}

    def __len__(self) -> int:
        return len(self.latitude)

    def records(self, values: Array) -> Records:
        codes = tuple(f"{index:04d}" for index in range(len(self)))
        return Records(codes, codes, self.latitude, self.longitude, 12 * 1964, values, Quantity(), planted_trend=0.0)

    def fields(self, models: Sequence[VariogramModel], noise: Array) -> Array:
        """Stations x fields, from a row of independent draws for each model."""
        for model in set(models).difference(self._factors):
            self._factors[model] = spatial_factor(chordal_distances(self.latitude, self.longitude), model)
        return np.column_stack([self._factors[model] @ row for model, row in zip(models, noise, strict=True)])

    def for_mean(self, random: np.random.Generator) -> Records:
        return self.records(
            TRUE_MEAN + self.fields(SCORE_MODELS, random.standard_normal((2, len(self)))) @ MEAN_FUNCTIONS
        )

    def for_components(self, random: np.random.Generator) -> Records:
        return self.records(self.fields(SCORE_MODELS, random.standard_normal((2, len(self)))) @ TRUE_COMPONENTS)

    def for_correlation(
        self, random: np.random.Generator, correlation: float = 0.0, field: int = 0
    ) -> tuple[Records, Records]:
        """Eq. 7.1, with the draws behind one score field correlated with the magnetic one's."""
        noise = random.standard_normal((len(FOF2_MODELS) + 1, len(self)))
        noise[field] = correlation * noise[-1] + np.sqrt(1 - correlation**2) * noise[field]
        scores = self.fields((*FOF2_MODELS, MAGNETIC_MODEL), noise)
        return self.records(scores[:, :-1] @ FOF2_FUNCTIONS), self.records(scores[:, -1:] * MAGNETIC_FUNCTION)

"""How the two GLS methods model the covariance."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ionotrend.core.checks import as_settings, one_of, one_or_several, refusal, require_whole_number, yes_or_no
from ionotrend.core.messages import Option
from ionotrend.core.spatial.models import VariogramModel, require_plain_model
from ionotrend.core.spatial.variogram import ESTIMATORS

FAMILIES = ("gaussian", "exponential", "matern")
VARIOGRAM_EXAMPLE = 'VariogramModel("exponential", 0.05, 0.2, 0.4)'


@dataclass(frozen=True)
class CovarianceOptions:
    """How the two GLS methods model the residuals' covariance. Each method ignores the other's options.

    Equations are those of Gromenko, Kokoszka and Sojka (2017).

    Parameters
    ----------
    families : str or sequence of {"gaussian", "exponential", "matern"}
        Published method. Each block's variogram is of whichever family leaves the least residual sum of squares. The
        default two are eqs. 3.11 and 3.12.
    estimator : {"matheron", "cressie", "genton"}
        Both methods. The estimator of the empirical variogram. The last two resist outliers.
    weighted_products : bool
        Published method. Whether the temporal covariance (eq. 3.17) weights the stations by eq. 3.18.
    block_years : int
        Published method. The years, 1 to 11, in a block. Errors in different blocks are taken as independent.
    yearly_models : mapping of int to VariogramModel
        Published method. Variograms to use, unfitted, for the blocks that start in these calendar years. Sills are in
        the value's unit squared, and ranges are chords on the unit sphere.
    pooled_model : VariogramModel, optional
        Calibrated method. The one variogram for all years, in place of a fitted one, in the same units.

    Examples
    --------
    >>> from ionotrend.core import CovarianceOptions
    >>> options = CovarianceOptions(families="exponential", block_years=2)
    >>> options.families, options.block_years
    (('exponential',), 2)
    """

    families: tuple[str, ...] = ("gaussian", "exponential")
    estimator: str = "matheron"
    weighted_products: bool = False
    block_years: int = 1
    yearly_models: Mapping[int, VariogramModel] | tuple[tuple[int, VariogramModel], ...] = ()
    pooled_model: VariogramModel | None = None

    def __post_init__(self) -> None:
        # Whatever form was typed, each field is stored in one form, so that equal options compare and hash equal.
        families = one_or_several(self.families) or [""]
        block_years = require_whole_number(
            Option("block_years"), self.block_years, "Choose a whole number from 1 to 11.", 1, 11
        )
        object.__setattr__(self, "families", tuple(one_of("variogram family", name, FAMILIES) for name in families))
        object.__setattr__(self, "estimator", one_of("variogram estimator", self.estimator, ESTIMATORS))
        object.__setattr__(self, "weighted_products", yes_or_no("weighted_products", self.weighted_products))
        object.__setattr__(self, "block_years", block_years)
        object.__setattr__(self, "yearly_models", _as_yearly_models(self.yearly_models))
        if not isinstance(self.pooled_model, VariogramModel | None):
            raise refusal("pooled_model", self.pooled_model, f"Give a model, such as {VARIOGRAM_EXAMPLE}.")
        if self.pooled_model:
            require_plain_model("pooled_model", self.pooled_model)


def _as_yearly_models(given: Any) -> tuple[tuple[int, VariogramModel], ...]:
    remedy = f"Give a model for each year, as in yearly_models={{1985: {VARIOGRAM_EXAMPLE}}}."
    try:
        models = {} if given is None else dict(given)
    except (TypeError, ValueError):
        raise refusal("yearly_models", given, remedy) from None
    by_year = {}
    for year, model in models.items():
        if not isinstance(model, VariogramModel):
            raise refusal("A year's model", model, remedy)
        by_year[require_whole_number("A year", year, remedy, least=0)] = require_plain_model("A year's model", model)
    return tuple(sorted(by_year.items()))


DEFAULT_OPTIONS = CovarianceOptions()


def as_options(given: object) -> CovarianceOptions:
    """The options that a caller means by `CovarianceOptions`, a dictionary of its fields, or None."""
    return as_settings("options", given, DEFAULT_OPTIONS, 'CovarianceOptions(estimator="cressie", block_years=2)')

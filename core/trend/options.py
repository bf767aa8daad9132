"""How the two GLS methods model the covariance."""

from collections.abc import Mapping
from dataclasses import dataclass

from ionotrend.core.errors import InputError, require_choice
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import ESTIMATORS


@dataclass(frozen=True)
class CovarianceOptions:
    """`estimator` ("matheron", "cressie" or "genton") serves both methods.

    For `published`: each block's variogram is the one of `families` with the least residual sum of squares;
    `weighted_products` uses the weights of eq. 3.18; a block is `block_years` long; and `yearly_models` holds the
    variograms of the blocks that start in those years. For `calibrated`: `pooled_model` holds the one variogram.
    """

    families: tuple[str, ...] = ("gaussian", "exponential")
    estimator: str = "matheron"
    weighted_products: bool = False
    block_years: int = 1
    yearly_models: Mapping[int, VariogramModel] | tuple[tuple[int, VariogramModel], ...] = ()
    pooled_model: VariogramModel | None = None

    def __post_init__(self) -> None:
        families = (self.families,) if isinstance(self.families, str) else tuple(self.families)
        object.__setattr__(self, "families", families)
        object.__setattr__(
            self, "yearly_models", tuple(sorted(dict(self.yearly_models).items()))
        )  # so it can be hashed
        for family in families or ("",):
            require_choice("variogram family", family, ("gaussian", "exponential", "matern"))
        require_choice("variogram estimator", self.estimator, ESTIMATORS)
        if self.block_years not in range(1, 12):
            raise InputError(f"A block is {self.block_years} years. Choose a whole number from 1 to 11.")


DEFAULT_OPTIONS = CovarianceOptions()

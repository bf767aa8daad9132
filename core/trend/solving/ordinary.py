"""The ordinary least-squares fit from which every method starts (Gromenko, Kokoszka and Sojka 2017, eq. 3.26)."""

from collections.abc import Iterator
from dataclasses import dataclass

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, listing
from ionotrend.core.trend.model.columns import Need
from ionotrend.core.trend.model.design import Design
from ionotrend.core.trend.solving.blocks import YearBlock, ordinary_gram, split_into_blocks, total_gram
from ionotrend.core.trend.solving.equations import INSEPARABLE, RESPONSE, Solution, dependent_columns, solve


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """An ordinary fit, with the parts that the GLS methods use again.

    Attributes
    ----------
    design : Design
        Without the columns that repeat others.
    blocks : list of YearBlock
        One for each year with data.
    solution : Solution
        The fit to all the years.
    """

    design: Design
    blocks: list[YearBlock]
    solution: Solution

    @property
    def grams(self) -> Iterator[Array]:
        """Each block's Gram matrix for uncorrelated errors. They are made afresh, since they are large to keep."""
        return map(ordinary_gram, self.blocks)

    @property
    def degrees_of_freedom(self) -> int:
        """The number of values less the number of unknowns."""
        unknowns = self.design.size - 1
        return int(self.design.observed.sum()) - unknowns


def least_squares(design: Design) -> LeastSquares:
    """Fit the design. Columns that these data cannot tell from earlier ones are dropped, with a warning."""
    blocks = split_into_blocks(design)
    gram = total_gram(design.size, blocks, map(ordinary_gram, blocks))
    if repeated := dependent_columns(gram[:RESPONSE, :RESPONSE]):
        return least_squares(_without_unknowns(design, repeated))
    fit = LeastSquares(design, blocks, solve(gram))
    if fit.degrees_of_freedom < 1:
        raise InputError("The model has as many terms as there are values. Select more data or fewer terms.")
    return fit


def _without_unknowns(design: Design, unknowns: list[int]) -> Design:
    """The design without these rows of its Gram matrix. The offsets come first, so none of them is ever a repeat."""
    columns = [unknown - design.offset_count for unknown in unknowns]
    time_column = len(design.columns) - 1
    if time_column in columns:
        raise InputError(INSEPARABLE)
    names = [design.columns[column].name for column in columns if design.columns[column].need != Need.IF_DISTINCT]
    warnings = [f"Dropped {listing(names)}: these data cannot tell them from other terms."] if names else []
    return design.without(columns, *warnings)

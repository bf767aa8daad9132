"""Monthly curves at stations: how they are made, selected and edited."""

from ionotrend.core.records.records import Records

__all__ = ["Records"]

"""Monthly curves at stations: how they are made, selected and edited."""

from ionotrend.core.records.records import Records, require_monthly, require_records

__all__ = ["Records", "require_monthly", "require_records"]

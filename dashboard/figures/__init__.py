"""Builders: from a result to a chart, a table or a sentence. The dashboard, the report and `plot` share them."""

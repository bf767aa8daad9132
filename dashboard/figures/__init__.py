"""Builders that turn an analysis into charts, tables and sentences, with no widgets."""

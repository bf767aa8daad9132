"""What leaves the dashboard: the report, figures, tables and scripts. None of it needs Panel."""

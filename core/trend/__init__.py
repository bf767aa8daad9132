"""Regression for a long-term trend (Gromenko, Kokoszka and Sojka 2017)."""

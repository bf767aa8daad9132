"""The calls on the core that a tab's settings ask for, a module for each topic."""

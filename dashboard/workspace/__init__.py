"""One tab's settings, data and results, with no widgets and no figures."""

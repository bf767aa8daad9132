"""Files of solar and geomagnetic indices."""

"""The Sun, the magnetic field and the station catalogue."""

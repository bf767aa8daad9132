"""Where and when the trend occurs: by group, station, hour and window of years."""

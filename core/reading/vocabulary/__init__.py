"""What words mean: quantities, units, time zones and months. To teach the reader a word, add it to a table here."""

"""Tables as people type them: their layout, headers, cells and dates."""

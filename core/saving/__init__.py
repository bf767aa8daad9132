"""What ionotrend writes: sessions, tables, and any file safely."""

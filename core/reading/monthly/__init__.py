"""From measurements to monthly records: sites, quality control and reduction."""

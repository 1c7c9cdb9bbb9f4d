"""What a cell holds: numbers, units, dates, totals and notes. The case reader and the importer both read by these."""

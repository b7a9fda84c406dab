"""Sizes past which xlvpa refuses at once. Each is far above real use."""

AGES = 100
YEARS = 500
FLEETS = 50
INDICES = 200
REPLICATES = 100_000
PEELS = 50
UNZIPPED_BYTES = 1_000_000_000
EXCEL_COLUMNS = 16_384
EXCEL_ROWS = 1_048_576

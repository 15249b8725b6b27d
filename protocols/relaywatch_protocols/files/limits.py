"""Limits on input, far above real use, so that a corrupt header or archive is refused rather than obeyed."""

MAX_FILE_BYTES = 512 * 2**20
MAX_ARCHIVE_BYTES = 2 * 2**30
MAX_ARCHIVE_MEMBERS = 20_000
MAX_ARCHIVE_DEPTH = 3
MAX_CHANNELS = 10_000
MAX_SAMPLES = 20_000_000
MAX_SHEET_ROWS = 2**20

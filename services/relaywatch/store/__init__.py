"""What is kept: a SQLite database, and original files by content hash."""

"""The model and the engineering. Pure: no files, sockets or clock."""

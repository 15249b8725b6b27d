"""Modbus TCP and RTU, driven by profiles that are data. It makes no write but those in `writes`."""

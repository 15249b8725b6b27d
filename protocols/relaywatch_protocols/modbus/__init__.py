"""Modbus TCP, driven by register maps that are data. It only reads."""

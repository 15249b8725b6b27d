"""Bytes to model and back: files, Modbus and MQTT."""

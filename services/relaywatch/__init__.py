"""Relaywatch."""

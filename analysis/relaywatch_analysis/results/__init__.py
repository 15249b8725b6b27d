"""What analysis gives back.

These models are the public JSON, and the service stores them. Never rename or remove a field, and give a new one a
default.
"""

"""The HTTP API and the routes of the pages."""

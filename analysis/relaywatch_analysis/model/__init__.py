"""What is known: the site and its settings, events and records."""

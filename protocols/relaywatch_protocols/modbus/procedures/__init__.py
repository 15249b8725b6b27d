"""The ways that relays hand over their queued events and records. A profile chooses one, and sets it up."""

"""From samples to faults."""

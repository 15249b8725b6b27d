"""From evidence to incidents and verdicts."""

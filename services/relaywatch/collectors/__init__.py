"""Tasks that bring evidence in. Each stores before it acknowledges, and reconnects for ever."""

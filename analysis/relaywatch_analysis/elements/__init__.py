"""Protection elements: their curves, and their replay on a current."""

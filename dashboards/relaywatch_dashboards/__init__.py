"""Model to pictures: pages, figures and the report."""

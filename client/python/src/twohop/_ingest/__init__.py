"""From the caller's edges to acknowledged batches."""

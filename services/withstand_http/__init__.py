"""What the API and the results service have in common: errors, access and metrics."""

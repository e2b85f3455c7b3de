"""The results service: serves what finished jobs made, and never simulates."""

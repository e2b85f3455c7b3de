"""A finished scenario library: how it is kept, and the early estimate that is read from it."""

"""What the two analyses of a building share: the building, and its wind."""

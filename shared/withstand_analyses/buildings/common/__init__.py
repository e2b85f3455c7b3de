"""What the analyses of a building share: the building, its wind, comfort, and the codes."""

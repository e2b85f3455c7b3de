"""From wind speed to pressure and load."""

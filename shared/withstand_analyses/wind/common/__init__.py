"""What the wind analyses share, and what the buildings and the services take from them."""

"""Files as their publishers and users save them."""

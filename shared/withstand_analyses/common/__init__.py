"""What more than one family of analyses uses, and other programs do not."""

"""What several bridge analyses say, by subject."""

"""The kinds of dataset that can be uploaded."""

"""What the three bridge analyses, and their datasets, share."""

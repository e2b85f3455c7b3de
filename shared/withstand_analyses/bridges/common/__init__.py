"""What the four bridge analyses, their datasets and the results service share."""

"""The API: takes jobs and datasets, and answers polls."""

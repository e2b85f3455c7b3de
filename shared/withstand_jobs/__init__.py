"""Jobs, datasets and results in the database, and the queue that wakes workers."""

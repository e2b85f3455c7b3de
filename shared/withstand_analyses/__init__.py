"""Each analysis in one place: its input schema, plan, chunks, merge and figures."""

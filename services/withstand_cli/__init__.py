"""The withstand command."""

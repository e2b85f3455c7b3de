"""Classes, fragility and losses of highway bridges."""

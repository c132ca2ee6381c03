"""Conditional probabilities and their validation."""

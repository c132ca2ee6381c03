"""Depth by duration and return period, from tails that are pooled across gauges."""

"""Estimates of extremal dependence from a Network."""

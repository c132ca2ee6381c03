"""The maxmix command."""

"""Phrases that messages share."""

from collections.abc import Iterable


def listed(items: Iterable[object], most: int = 8) -> str:
    """Join names for a message: "A, B, C and 4 more"."""
    names = [str(item) for item in items]
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def counted(number: int, noun: str) -> str:
    """A number with its noun: "1 gauge", "1,200 days"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

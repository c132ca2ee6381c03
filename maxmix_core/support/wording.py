"""Phrases that messages share."""

from collections.abc import Iterable
from difflib import get_close_matches


def listed(items: Iterable[object], most: int = 8) -> str:
    """Join names for a message: "A, B, C and 4 more"."""
    names = [str(item) for item in items]
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def counted(number: int, noun: str) -> str:
    """A number with its noun: "1 gauge", "1,200 days"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def rounded(number: float, digits: int = 3) -> str:
    """A number to a few significant digits, without an exponent: "1,230", "52.4", "0.05"."""
    return f"{float(f'{number:.{digits}g}'):,.12f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    """A chance, which never reads as 0% or 100%."""
    if share < 0.001:
        return "under 0.1%"
    return "over 99%" if share >= 0.995 else f"{share:.1%}" if share < 0.02 else f"{share:.0%}"


def chance(p_value: float) -> str:
    return "p < 0.01" if p_value < 0.01 else f"p = {p_value:.2f}"


def suggestion(name: object, known: Iterable[str]) -> str:
    """The sentence to add to a message about a likely slip; otherwise nothing."""
    close = get_close_matches(str(name), list(known), 1)
    return f" Did you mean {close[0]!r}?" if close else ""


def exact_percent(share: float) -> str:
    """An annual exceedance probability, to two digits: "9.5%", "0.01%"."""
    if not 1e-6 <= share < 0.995:
        return "over 99%" if share > 0.5 else "under 0.0001%"
    return f"{rounded(100 * share, 2)}%"

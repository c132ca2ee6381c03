"""The local method: how this pair, or this place, departs from a typical one."""

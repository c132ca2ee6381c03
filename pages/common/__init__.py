"""State, caching and widgets that the pages share."""

"""Files as weather services hand them out, each with its own units and flags."""

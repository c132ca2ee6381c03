"""The maxmix command, and what the topics' commands share."""

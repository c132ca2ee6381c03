"""What all files to take away share: safe tables, archives and HTML."""

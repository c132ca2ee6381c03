"""The topics put together: the document, the script, saved files, and results as they print."""

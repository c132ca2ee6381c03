"""What all figures share: the theme, maps and outlines."""

from pathlib import Path

# Places the towns' names in the browser, for both the dashboard and the report.
TOWNS_SCRIPT = Path(__file__).with_name("towns.js").read_text("utf-8")

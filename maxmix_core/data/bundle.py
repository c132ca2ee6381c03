"""Where the dashboard, its theme and the samples are."""

from pathlib import Path


def bundle_root() -> Path:
    """The folder that holds app.py, pages/, sample_data/ and .streamlit/."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_bundle"
    return installed if (installed / "app.py").exists() else package.parent

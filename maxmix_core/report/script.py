"""A Python script that repeats an analysis."""

import json
from collections.abc import Mapping
from typing import Any

from maxmix_core import __version__
from maxmix_core.analysis.settings import Settings
from maxmix_core.readers.containers.files import SAVED_SUFFIX
from maxmix_core.report.results import Results

SAVED_NAME = f"analysis{SAVED_SUFFIX}"


def python_script(results: Results, settings: Settings, recipe: Mapping[str, Any] | None) -> str:
    """`recipe` names the sample or the files; without one, the script opens the saved analysis."""
    lines = [
        f'"""Repeats an analysis made in maxmix {__version__}."""',
        "",
        "import maxmix_core as mm",
        "",
    ]
    if recipe is None:
        lines += [
            "# Save the analysis from the Report page, and put it beside this script.",
            f"network, _ = {_call('open_analysis', SAVED_NAME)}",
        ]
    elif "sample" in recipe:
        lines.append(f"network = {_call('load_sample', recipe['sample'])}  # simulated data")
    else:
        lines += [
            "# Run this in the folder that holds these files.",
            f"network = {_call('read_network', recipe['files'], **recipe['options'])}",
        ]
    lines += [
        f"settings = {_call('Settings', **settings.to_dict())}",
        "analysis = mm.Analysis(network, settings)",
    ]
    for section in results.sections.values():
        lines += ["", *section.script] if section.script else []
    return "\n".join([*lines, ""])


def _literal(value: Any) -> str:
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    return repr(value)


def _call(function: str, /, *args: Any, **options: Any) -> str:
    parts = [*map(_literal, args)]
    parts += [f"{name}={_literal(value)}" for name, value in options.items() if value is not None]
    if len(joined := ", ".join(parts)) > 64:
        joined = "".join(f"\n    {part}," for part in parts) + "\n"
    return f"mm.{function}({joined})"

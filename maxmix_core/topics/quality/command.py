"""`maxmix quality`: the gauges whose records look faulty."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from maxmix_core.cli.inputs import add_input_arguments, load_analysis
from maxmix_core.data.errors import InputError

if TYPE_CHECKING:
    from maxmix_core.quality.findings import Finding

NAME = "quality"
HELP = "Name the gauges whose records look faulty. With --mend, show what mending them changes."


def configure(parser: ArgumentParser) -> None:
    add_input_arguments(parser)


def run(args: Namespace) -> None:
    from maxmix_core.cli.output import emit, table_text
    from maxmix_core.topics.quality import words

    analysis = load_analysis(args)
    notes = [*analysis.notes, *analysis.selected.notes]
    check = analysis.quality()
    notes += check.notes
    lines = [words.describe_quality(check)]
    for finding in check.findings:
        advice = finding.suggestion.change if finding.suggestion else "None; it is yours to judge"
        lines += [
            "",
            words.finding_title(finding, check.network),
            f"  {finding.message}",
            f"  Mend: {advice}.",
        ]
    for finding, mend in check.settled:
        lines += [
            "",
            words.finding_title(finding, check.network),
            f"  {finding.message}",
            f"  Done: {mend.change}.",
        ]
    effect = None
    if analysis.mends():
        try:
            effect = analysis.mending_effect()
            summary = words.describe_effect(effect, analysis.selected)
            lines += ["", summary, table_text(words.effect_table(effect))]
        except InputError as error:
            notes.append(f"The effect of the mends cannot be shown. {error}")
    if check.mends:
        lines += ["", "Add --mend to this or any other command to make the suggested mends."]
    payload = {
        "findings": [_entry(finding, finding.mend) for finding in check.findings],
        "settled": [_entry(finding, mend.to_dict()) for finding, mend in check.settled],
        "effect": effect,
    }
    emit(args, payload, "\n".join(lines), notes)


def _entry(finding: Finding, mend: dict[str, Any] | None) -> dict[str, Any]:
    keys = ("id", "kind", "first", "last", "message", "gauges")
    return {key: getattr(finding, key) for key in keys} | {"mend": mend}

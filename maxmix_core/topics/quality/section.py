"""Faulty gauges, the mends that were made, and what they change."""

from html import escape

import pandas as pd

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.output.markup import figures_html, table_html
from maxmix_core.topics.parts import Section
from maxmix_core.topics.quality import words
from maxmix_core.topics.quality.figures import agreement_figure, quality_map


def section(analysis: Analysis) -> Section:
    check, mends, tables = analysis.quality(), analysis.mends(), analysis.quality_tables()
    effect = analysis.mending_effect() if mends or check.mends else None
    finding = words.describe_quality(check)
    if effect is not None and len(effect) > 1:
        finding += f" {words.describe_effect(effect, analysis.network)}"
        tables["mending_effect"] = effect

    def html() -> str:
        still_open = [
            (words.finding_title(each, check.network), each.message) for each in check.findings
        ]
        reasons = {mend: each.message for each, mend in check.settled}
        made = [(str(mend), reasons.get(mend, "")) for mend in mends]
        parts = {
            "Open findings": pd.DataFrame(still_open, columns=["Finding", "Evidence"]),
            "Mends made": pd.DataFrame(made, columns=["Mend", "Evidence"]),
        }
        if "mending_effect" in tables:
            parts["What the mends change"] = words.effect_table(tables["mending_effect"])
        figures = (agreement_figure(check), quality_map(check))
        return (figures_html(*figures) if check.findings or check.settled else "") + "".join(
            f"<h3>{escape(title)}</h3>{table_html(table)}"
            for title, table in parts.items()
            if len(table)
        )

    script = ["quality = analysis.quality()", "print(quality.to_frame())"]
    return Section(finding, html, tables, check.notes, script)


SECTIONS = {"Quality": section}

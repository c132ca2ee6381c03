"""What the report holds, section by section."""

from dataclasses import asdict
from html import escape

import pandas as pd

from maxmix_core.figures import dependence, maps, mixing, parametric, record, what_if
from maxmix_core.figures.validation import pp_figure
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.prediction.validation import predictions_frame
from maxmix_core.report import findings
from maxmix_core.report.displays import ERROR_KEY, VERDICTS, error_table
from maxmix_core.report.markup import figures_html, filled, page_html, table_html
from maxmix_core.report.results import Results

_MOST_PP_PLOTS = 12


def report_html(results: Results) -> str:
    network, answers = results.analysis.network, results.findings()
    body = []
    if network.truth:
        model = escape(MaxMixture.from_dict(network.truth).describe())
        body.append(f'<p class="simulated">These data are simulated ({model}).</p>')
    summary = "".join(f"<li><b>{title}.</b> {escape(text)}</li>" for title, text in answers.items())
    body.append(f"<h2>Findings</h2><ul>{summary}</ul>")
    if warnings := "".join(f"<li>{escape(note)}</li>" for note in results.notes):
        body.append(f'<h2>Warnings</h2><ul class="warnings">{warnings}</ul>')
    body += [
        f"<h2>{title}</h2><p>{escape(answers[title])}</p>{part}"
        for title, part in _bodies(results).items()
    ]
    body.append(f"<h2>Settings</h2>{table_html(_settings(results))}")
    levels = results.pooled.problem.levels
    body.append(
        filled("methods.html", lowest_level=f"{levels[0]:g}", highest_level=f"{levels[-1]:.3f}")
    )
    return page_html(f"Joint extremes: {network.source}", "\n".join(body))


def _bodies(results: Results) -> dict[str, str]:
    network, pooled, dc = results.analysis.network, results.pooled, results.dc
    bodies = {"Data": figures_html(maps.station_map(network), record.coverage_figure(network))}
    if directions := results.directions:
        bodies["Dependence"] = figures_html(
            *(dependence.sector_figure(directions, name) for name in ("chi", "chi_bar"))
        )
    bodies["Mixing coefficient"] = figures_html(
        *(mixing.criterion_figure(fit, network) for fit in (pooled, dc)),
        *mixing.theta_figures(pooled, dc, pooled.a),
    )
    if checklist := results.checklist:
        rows = [
            (
                check.name,
                VERDICTS[check.passed],
                check.finding,
                "" if check.passed else check.remedy,
            )
            for check in checklist.checks
        ]
        bodies["Checklist"] = table_html(
            pd.DataFrame(rows, columns=["Check", "Result", "Finding", "Remedy"])
        )
        bodies["Checklist"] += figures_html(
            mixing.stability_figure(checklist.stability, pooled), mixing.match_figure(pooled)
        )
    if validations := results.validations:
        held = validations[0].held_out
        plots = [pp_figure(validations, site) for site in range(min(len(held.ids), _MOST_PP_PLOTS))]
        bodies["Validation"] = table_html(error_table(predictions_frame(validations)))
        bodies["Validation"] += f"<p>{ERROR_KEY}</p>"
        bodies["Validation"] += figures_html(
            maps.held_out_map(network, dict(zip(held.ids, held.neighbours, strict=True))), *plots
        )
        if len(plots) < len(held.ids):
            bodies["Validation"] += (
                f"<p>The first {len(plots)} gauges are drawn; the errors count all.</p>"
            )
    if folds := results.cross_validation:
        bodies["Cross-validation"] = table_html(error_table(folds.predictions))
        bodies["Cross-validation"] += figures_html(
            *(maps.error_map(folds, name) for name in ("pooled", "baseline"))
        )
    if comparison := results.comparison:
        bodies["Models"] = table_html(comparison.to_table()) + figures_html(
            parametric.fitted_chi_figure(comparison, directions.pairs) if directions else None,
            parametric.mixing_by_model_figure(comparison, pooled, network),
        )
    if scenario := results.scenario:
        bodies["What if"] = (
            f"<p>{escape(findings.scenario_assumptions(network))}</p>"
            + figures_html(
                what_if.rarity_figure(scenario),
                what_if.distance_figure(scenario),
                maps.what_if_map(scenario),
            )
        )
    return bodies


def _settings(results: Results) -> pd.DataFrame:
    """As they were used, with what was chosen from the data filled in."""
    analysis = results.analysis
    used = {
        name: value for name, value in asdict(analysis.settings).items() if "what_if" not in name
    }
    used |= {
        "chi_threshold": analysis.threshold,
        "lowest_level": results.pooled.lowest_level,
        "seed": results.pooled.seed,
        "held_out": analysis.held_out_ids,
        "cross_validate": analysis.cross_validates,
        **{f"what_if_{name}": value for name, value in analysis.what_if_options().items()},
    }
    if results.comparison:
        used |= {f"models_{name}": value for name, value in results.comparison.options.items()}
    rows = [
        (
            name.replace("_", " "),
            ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value),
        )
        for name, value in used.items()
        if value not in (None, (), [])
    ]
    return pd.DataFrame(rows, columns=["Setting", "Value"])

"""A simulation study as files."""

from html import escape

from maxmix_core.output.exports import csv_bytes
from maxmix_core.output.markup import figures_html, page_html, table_html
from maxmix_core.study.result import Study
from maxmix_core.topics.study.figures import detail_figures, recovery_figure
from maxmix_core.topics.study.words import describe_study


def study_files(study: Study) -> dict[str, bytes]:
    """The tables, and one HTML file of all the figures."""
    design, summary = study.design, study.to_frame()
    about = (
        f"X: {design.x.describe()}; Y: {design.y.describe()}; {design.sites} sites × "
        f"{design.replicates} replicates; dry share {design.dry_share:g}; gap share "
        f"{design.gap_share:g}; seed {design.seed}."
    )
    body = [f"<p>{escape(text)}</p>" for text in (about, describe_study(study), *study.notes)]
    body += [table_html(summary, 3), figures_html(recovery_figure(study))]
    for a in summary.true_a:
        body += [f"<h2>True a = {a:g}</h2>", figures_html(*detail_figures(study, a).values())]
    tables = {
        "summary": summary,
        "estimates": study.estimates(),
        "dc": study.criteria(),
        "thetas": study.thetas(),
    }
    files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
    return files | {"figures.html": page_html("Simulation study", "\n".join(body)).encode()}

"""A comparison's finding in a hydrologist's words."""

from maxmix_core.data.network import Network
from maxmix_core.estimation.likelihood.results import ModelComparison
from maxmix_core.support.wording import counted, listed


def describe_comparison(comparison: ModelComparison) -> str:
    best = comparison.best
    if best is None:
        return "No model converged on these data. Try simpler models or another threshold."
    if len(comparison.fits) == 1:
        opening = f"{best.title} was fitted alone; add models to compare it with."
    else:
        opening = f"Of {counted(len(comparison.fits), 'model')}, {best.title} fits best"
        rivals = listed(fit.short_name for fit in comparison.rivals)
        opening += f", though not clearly better than {rivals}." if rivals else "."
    a = best.model.a
    if "a" not in best.parameters:
        fate = (
            "stay joint however rare they get, which is asymptotic dependence"
            if a
            else "grow ever more local as they get rarer, which is asymptotic independence"
        )
        return f"{opening} It assumes that extremes {fate} (a = {a:g})."
    if best.interval:
        doubt = " ({:.2f} to {:.2f}, if that model is right)".format(*best.interval)
    else:
        doubt = f", with no interval because the fit is {best.status}"
    return f"{opening} It puts the mixing coefficient a at {a:.2f}{doubt}."


def describe_basis(comparison: ModelComparison, network: Network) -> str:
    """How to read the table, and what it rests on."""
    level = comparison.threshold
    censoring = f"censored below the {level:g} quantile" if level else "with no threshold"
    return (
        f"Lower CLIC is better. Standard errors are in brackets; ranges and radii are in "
        f"{network.distance_unit}. Fitted to {counted(comparison.pairs, 'pair')} of gauges, "
        f"{censoring}; the errors rest on {counted(comparison.blocks, 'block')} of the record."
    )

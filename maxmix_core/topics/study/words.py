"""How well a simulation study found a."""

from maxmix_core.study.result import Study
from maxmix_core.support.wording import counted


def describe_study(study: Study) -> str:
    estimates = study.estimates()
    pooled, dc = (
        (estimates[method] - estimates.true_a).abs().mean() for method in ("pooled", "dc")
    )
    return (
        f"Over {counted(len(estimates), 'simulated data set')}, the pooled estimate misses the "
        f"true a by {pooled:.2f} on average and DC by {dc:.2f}. DC's largest estimate is "
        f"{estimates.dc.max():.2f}."
    )

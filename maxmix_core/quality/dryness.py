"""How likely a gauge is to be dry, given what its neighbours report."""

import numpy as np

from maxmix_core.support.arrays import Bools, Floats, Ints

CLASSES = 6  # judged: one for dry neighbours, and five equally common ones for wet


def wetness_classes(around: Floats) -> Ints:
    """0 where all the neighbours are dry, up to 5 for the wettest fifth of the other days."""
    wet = around[around > 0]
    edges = np.quantile(wet, np.arange(1, CLASSES - 1) / (CLASSES - 1)) if len(wet) else wet
    return np.where(around > 0, 1 + np.searchsorted(edges, around), 0)


def dry_chances(dry: Bools, classes: Ints, counted: Bools) -> Floats:
    """The share of dry days in each class, among the `counted` days."""
    days = np.bincount(classes[counted], minlength=CLASSES)
    return (np.bincount(classes[counted & dry], minlength=CLASSES) + 1) / (days + 2)


def missed_rain_scores(dry: Bools, chance: Floats, missed: float) -> Floats:
    """Each day's log-likelihood ratio, if this share of the days were written as dry regardless."""
    return np.where(dry, np.log(missed / chance + 1 - missed), np.log(1 - missed))

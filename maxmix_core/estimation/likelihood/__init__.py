"""Parametric models by censored pairwise likelihood, compared by CLIC."""

from maxmix_core.estimation.likelihood.comparison import compare_models, fit_model
from maxmix_core.estimation.likelihood.results import ModelComparison, ParametricFit

__all__ = ["ModelComparison", "ParametricFit", "compare_models", "fit_model"]

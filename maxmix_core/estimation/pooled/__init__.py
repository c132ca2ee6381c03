"""The pooled criterion: a from joint exceedances at many levels, with an interval."""

"""Max-mixture models of joint extremes."""

__version__ = "0.1.0"

"""Max-mixture models of joint extremes."""

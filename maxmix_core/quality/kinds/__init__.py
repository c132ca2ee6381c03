"""One module a fault. Their thresholds are judgements, tuned as docs/quality.md describes."""

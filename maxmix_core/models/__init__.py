"""Max-stable families, their mixture, and exact simulation."""

"""How do joint extremes fade with distance and direction?"""

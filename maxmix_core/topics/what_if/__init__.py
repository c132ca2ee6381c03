"""When one gauge is hit, how likely is it that a second place is too?"""

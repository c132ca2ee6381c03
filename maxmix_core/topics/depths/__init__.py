"""How much rain is a rare storm at one gauge, for each duration?"""

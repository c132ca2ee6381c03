"""How much rain is a rare event at one gauge?"""

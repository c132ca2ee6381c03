"""How do I take all this away?"""

"""Can a be recovered?"""

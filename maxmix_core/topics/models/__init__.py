"""Would a parametric model do better?"""

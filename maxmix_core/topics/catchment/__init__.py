"""How often is a whole catchment hit, and how hard?"""

"""Which records can be fetched from NOAA?"""

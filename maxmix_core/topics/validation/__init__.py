"""Does the fit predict gauges that it has not seen?"""

"""Does the fit predict rarer events than it has seen?"""

"""Which gauges can't be trusted?"""

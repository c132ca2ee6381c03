"""What do these processes look like?"""

"""What was loaded, and which part of it is used?"""

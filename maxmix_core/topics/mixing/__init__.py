"""What is a, and does dependence last?"""

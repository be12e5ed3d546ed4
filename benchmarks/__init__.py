"""This library beside its peers, on the same instances in one run: ./run bench"""

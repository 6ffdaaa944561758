"""The stack machine of Hriţcu et al., "Testing Noninterference, Quickly"."""

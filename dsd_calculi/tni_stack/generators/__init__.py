"""Pairs of states. The generators know the instructions, and no rule about labels."""

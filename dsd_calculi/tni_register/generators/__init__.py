"""Pairs of states that look alike. They know the instruction set, and no rule or bug."""

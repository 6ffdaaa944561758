"""What the generators of all three calculi share."""

"""The way that a secret takes through two runs, from where it starts to where it is seen."""

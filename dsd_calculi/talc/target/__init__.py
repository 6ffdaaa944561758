"""The typed assembly language of Figures 6 to 10."""

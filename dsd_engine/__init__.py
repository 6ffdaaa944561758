"""Search, shrinking, findings and campaigns, for any calculus. It knows no language."""

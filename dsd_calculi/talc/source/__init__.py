"""The imperative source language of Figure 1."""

"""The source language: higher-order, with references."""

"""Zdancewic and Myers's secure CPS calculus, its source language and the translation."""

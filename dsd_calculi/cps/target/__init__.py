"""The target language: continuation-passing style, with linear continuations."""

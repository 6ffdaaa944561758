"""The harness: a search engine, DSD's generators and mutants, and the pytest properties."""

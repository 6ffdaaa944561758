"""The register machine of Hriţcu et al., "Testing Noninterference, Quickly" (arXiv 1409.0393)."""

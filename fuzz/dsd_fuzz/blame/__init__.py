"""Names the rule or stage at fault, from a case and the toolchain's own answers alone."""

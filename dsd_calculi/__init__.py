"""Three more security type systems, each a plug-in written against `fuzz.plugin` alone."""

"""Three more security type systems, each a plug-in written against `dsd_engine.plugin` alone."""

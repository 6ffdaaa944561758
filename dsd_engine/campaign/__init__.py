"""Long searches that survive crashes: supervised workers, a cluster, and a store."""

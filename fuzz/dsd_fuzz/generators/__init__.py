"""Random programs, lattices and states. They ask the checker, and know no typing rule."""

"""Programs are proposed by their simple types, and the checker under test decides."""

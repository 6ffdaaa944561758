"""TALC, the typed assembly language for confidentiality of Yu and Islam, and its compiler."""

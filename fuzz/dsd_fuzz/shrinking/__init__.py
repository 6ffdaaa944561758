"""The steps by which a DSD case gets smaller."""

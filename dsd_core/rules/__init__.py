"""The typing rules and the inference that source and IR have in common."""

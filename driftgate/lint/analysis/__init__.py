"""The facts that rules are written over. Each is worked out when a rule asks for it."""

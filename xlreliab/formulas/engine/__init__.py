"""What every formula shares: how it is declared, bound to its arguments and shown."""

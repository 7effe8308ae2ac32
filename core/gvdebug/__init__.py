"""Step programs forwards and backwards through the rules of formal calculi."""

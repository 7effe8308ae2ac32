"""What the parsers and highlighters of all languages share."""

"""What the built-in languages have in common. Unlike `gvdebug.calculus`, this may change between releases."""

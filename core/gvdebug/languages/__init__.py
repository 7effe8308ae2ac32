"""The built-in calculi. Each is found through the `gvdebug.languages` entry point group."""

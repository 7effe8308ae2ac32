"""The widgets of the debugger's screen. They draw what they are handed and know no calculus."""

"""Time, breakpoints, causes and views, written once for every calculus."""

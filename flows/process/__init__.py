"""This process and its surroundings: its children, Ctrl-C, memory, cache folders and proxies."""

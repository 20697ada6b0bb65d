"""The settings file, one section a module."""

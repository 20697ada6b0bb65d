"""Pulls input files into a portfolio's data folder, from servers and from hotel systems.

Only a portfolio that has sources imports this package.
"""

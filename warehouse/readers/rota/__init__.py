"""Rotas with names down the side and days across the top."""

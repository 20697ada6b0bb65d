"""A portfolio folder: where its files are, and its settings."""

from warehouse.portfolio.loading import load_settings
from warehouse.portfolio.paths import SETTINGS_FILE, WAREHOUSE_FILE, hotel_folder

__all__ = ["SETTINGS_FILE", "WAREHOUSE_FILE", "hotel_folder", "load_settings"]

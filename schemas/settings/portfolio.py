"""The settings that belong to the whole portfolio rather than to a hotel."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from schemas.settings.access import AccessSettings
from schemas.settings.base import Currency
from schemas.settings.hotel import HotelSettings
from schemas.settings.operations import OperationsSettings
from schemas.settings.pools import PoolSettings
from schemas.settings.sources import GroupSources

ExchangeRate = Annotated[Decimal, Field(gt=0, lt=10**6)]


class PortfolioSettings(AccessSettings):
    currency: Currency = "EUR"
    """The currency of the portfolio's totals, and of every hotel that names none of its own.
    Unset, the totals are in the hotels' currency if they all have the same."""
    exchange_rates: dict[Currency, ExchangeRate] = Field(default_factory=dict)
    """What one unit of another currency is worth in the portfolio's, such as `{ GBP = 1.17 }`.
    While a rate is missing, the portfolio's totals show no money."""
    operations: OperationsSettings = OperationsSettings()
    pools: dict[str, PoolSettings] = Field(default_factory=dict)
    sources: GroupSources = Field(default=(), exclude=True, repr=False)


class Settings(PortfolioSettings):
    """A loaded settings file. Each hotel's settings already hold the portfolio's defaults."""

    hotels: dict[str, HotelSettings]
    scenario: str | None = None  # the name of the overlay, if there is one

    def pool_of(self, hotel_id: str) -> str | None:
        """The name of the hotel's pool."""
        return next((name for name, pool in self.pools.items() if hotel_id in pool.hotels), None)

    def has_sources(self, hotel_ids: Iterable[str]) -> bool:
        """Whether anything is pulled for any of these hotels."""
        return any(self.sources or self.hotels[hotel_id].sources for hotel_id in hotel_ids)

    def exchange_rate(self, currency: str) -> Decimal | None:
        """One unit of `currency` in the portfolio's currency, if the settings say."""
        return Decimal(1) if currency == self.currency else self.exchange_rates.get(currency)

"""The currency of the defaults, and converting them."""

import math

PAPER_CARBON_PRICE = 10_000.0
MARKET_CARBON_PRICE = 97.49  # China's national market at the end of 2024
PRICES_CURRENCY = "CNY"  # of those two, and of every default that is money
TOP_CARBON_PRICE = 50_000.0  # where the slider and the frontier end
LEAST_RATE, MOST_RATE = 1e-6, 1e6  # CNY for one unit of another currency


def is_yuan(currency: str) -> bool:
    return currency.upper() in (PRICES_CURRENCY, "RMB", "YUAN", "元", "人民币")


def converted(amount: float, rate: float) -> float:
    """An amount in the currency of which one unit is worth `rate`, to seven digits."""
    if rate == 1:
        return amount
    long, short = (float(f"{amount / rate:.{digits}g}") for digits in (7, 5))
    return short if math.isclose(short, amount / rate, rel_tol=6e-7) else long  # so that there and back gives 10,000


def same_currency(one: str, other: str) -> bool:
    return one.upper() == other.upper() or (is_yuan(one) and is_yuan(other))

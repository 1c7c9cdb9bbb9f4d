"""How much is kept, and for how long."""

KEPT_DAYS = 90  # after a visitor's last visit
MOST_CASES = 20
MOST_LINKS = 100
MOST_VISITOR_MB = 50
MOST_STORE_MB = 1000

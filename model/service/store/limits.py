"""How much is kept, and for how long."""

KEPT_DAYS = 90  # after a visitor's last visit
MOST_CASES = 20
MOST_LINKS = 100
MOST_VISITOR_MB = 50
MOST_STORE_MB = 1000

MOST_ROOMS = 10  # of one facilitator
MOST_ROUNDS = 20
MOST_PARTICIPANTS = 200  # each has one entry and one vote in a round
MOST_LEVERS = 5
LONGEST_NAME = 40
LONGEST_QUESTION = 200
MOST_SENDS_A_MINUTE = 30

MOST_RESULTS_MB = 200  # the least used go first

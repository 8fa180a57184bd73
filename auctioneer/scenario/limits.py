"""The sizes past which input is refused."""

GOODS = 1_000
MOST_GOODS = 5_000
"""In the formats that take the most."""
BIDDERS = 10_000
BIDS = 200_000
TABLE_ENTRIES = 10_000
FACET_JOINS = 4_096
LEGS = 100_000
"""Inside all the windows of one auction."""
TICKS = 10**12
LOTS = 10**9
POINTS = 10**15
PACKAGE_TICKS = 10**10
PACKAGE_TOTAL = 10**12
PACKAGE_LOTS = 10**7
WEIGHT = 10**7
"""These four keep the package solver's floating arithmetic well within a tick."""
RULES = 1_000
PACKAGES_ASKED = 256
SYNERGY_GOODS = 18
MENU_TRIES = 2**19
MENU_CELLS = 2**24
"""These three bound the packages that a bot ranks in each round."""
SCENARIO_BYTES = 64 * 2**20
ANSWER_BYTES = 2 * 2**20
NAME_CHARACTERS = 200
NUMBER_CHARACTERS = 4_000
AMOUNT_DIGITS = 800
EXPONENT = 100

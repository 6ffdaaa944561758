"""Decides how much fuel a run gets: long loops must finish, and endless ones must cost little.

Each larger allowance has an account, which all runs pay into and its own runs are charged to.
"""

FIRST_TRY = 24
_OPENING_BALANCES = {400: -20, 20_000: -100, 400_000: -100_000}
_SHARE = 4
# Only some states may loop for ever, so the first failures cost less: each a quarter of the next.
_FIRST_DISCOUNTS = {400: 256, 20_000: 256, 400_000: 1}
_LONG = 400


class FuelAccounts:
    def __init__(self) -> None:
        self.balances = dict(_OPENING_BALANCES)
        self.discounts = dict(_FIRST_DISCOUNTS)
        self.short_runs = 0

    def second_try(self) -> int | None:
        """The largest allowance that is not in debt."""
        return max((fuel for fuel, balance in self.balances.items() if balance >= 0), default=None)

    def settle(self, allowance: int, used: int, *, finished: bool) -> None:
        """`used` exceeds the allowance if the run was out of fuel."""
        self.short_runs += finished and used <= _LONG
        # Long runs may take all the time only while no short one finishes.
        is_luxury = used > _LONG and self.short_runs > 0
        if allowance in self.balances and (used > allowance or is_luxury):
            self.balances[allowance] -= used // self.discounts[allowance]
            self.discounts[allowance] = max(1, self.discounts[allowance] // 4)
            used = FIRST_TRY
        for fuel, balance in self.balances.items():
            self.balances[fuel] = min(balance + (FIRST_TRY + used) // _SHARE, fuel)

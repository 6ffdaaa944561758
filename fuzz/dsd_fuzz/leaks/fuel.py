"""Decides how much fuel a run gets: long loops must finish, and endless ones must cost little.

Each middling allowance has an account, which all runs pay into and its own runs are charged to. The
largest may have a share of all work, and grows whenever it was not enough.
"""

from dsd_oracles.user_case import MAX_USER_FUEL

FIRST_TRY = 24
_OPENING_BALANCES = {400: -20, 20_000: -100}
_SHARE = 4
# Only some states may loop for ever, so the first failures cost less: each a quarter of the next.
_FIRST_DISCOUNT = 256
_LONG = 400
_FIRST_LARGEST, _GROWTH = 400_000, 4
# In the probe's units. Short runs get about a second before any very long one.
_WORK_BEFORE_LARGEST = 800_000


class FuelAccounts:
    def __init__(self, fixed: int | None) -> None:
        """With a `fixed` allowance, every run may have just that."""
        self.fixed = fixed
        self.first_try = min(FIRST_TRY, fixed or FIRST_TRY)
        self.balances = dict(_OPENING_BALANCES)
        self.discounts = dict.fromkeys(self.balances, _FIRST_DISCOUNT)
        self.largest, self.work_on_largest = _FIRST_LARGEST, _WORK_BEFORE_LARGEST
        self.short_runs = 0

    def second_try(self, all_work: int) -> int | None:
        """The largest allowance that is not in debt."""
        allowed = [fuel for fuel, balance in self.balances.items() if balance >= 0]
        allowed += [self.largest] if 2 * self.work_on_largest <= all_work else []
        return self.fixed or max(allowed, default=None)

    def settle(self, allowance: int, used: int, work: int, *, finished: bool) -> None:
        """`used` exceeds the allowance if the run was out of fuel."""
        self.short_runs += finished and used <= _LONG
        # Long runs may take all the time only while no short one finishes.
        if used > allowance or (used > _LONG and self.short_runs):
            if allowance in self.balances:
                self.balances[allowance] -= used // self.discounts[allowance]
                self.discounts[allowance] = max(1, self.discounts[allowance] // 4)
            elif allowance == self.largest:
                self.work_on_largest += work
                self.largest = min(allowance * (_GROWTH if used > allowance else 1), MAX_USER_FUEL)
            used = FIRST_TRY
        for fuel, balance in self.balances.items():
            self.balances[fuel] = min(balance + (FIRST_TRY + used) // _SHARE, fuel)

"""Decides how much fuel a run gets: long loops must finish, and endless ones must cost little."""

# Each larger allowance has an account. All runs pay into it, and a run that uses the allowance
# up and still does not finish is charged to it.
FIRST_TRY = 24
_OPENING_BALANCES = {400: -20, 20_000: -100, 400_000: -100_000}
_SHARE = 4


class FuelAccounts:
    def __init__(self) -> None:
        self.balances = dict(_OPENING_BALANCES)

    def second_try(self) -> int | None:
        """The largest allowance that is not in debt."""
        return max((fuel for fuel, balance in self.balances.items() if balance >= 0), default=None)

    def earn(self, fuel_used: int) -> None:
        for fuel, balance in self.balances.items():
            self.balances[fuel] = min(balance + (FIRST_TRY + fuel_used) // _SHARE, 2 * fuel)

    def charge(self, allowance: int) -> None:
        self.balances[allowance] -= allowance

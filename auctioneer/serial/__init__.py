"""The machinery of the Serial Vickrey auction (Zhou and Serizawa 2019). Prices are money: there is no tick."""

"""The machinery of the formats that move prices in legs."""

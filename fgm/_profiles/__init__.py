"""The shape of a quantile function: all that a copula needs to turn its parameter into M."""

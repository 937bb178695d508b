"""How well a chain has mixed: ESS, R-hat and autocorrelation, from draws kept in bounded memory."""

"""Pure computation: forecast, demand, rules, the roster engine and its checker."""

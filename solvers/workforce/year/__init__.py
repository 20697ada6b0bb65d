"""The workforce plan: the team for the next twelve months, and the steps to it from today's."""

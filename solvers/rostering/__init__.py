"""Who works when: today's roster, the proposal to change it, and how the two differ."""

"""The exports of other systems. Each module declares one `LAYOUT`, and is found by being here."""

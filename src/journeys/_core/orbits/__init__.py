"""When satellites and stations are in sight."""

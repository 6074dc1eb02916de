"""From levels to light: gamma, white balance, the limit, the dimmer, and one rounding."""

"""What every layer shares: errors, the calendar, groups of people, translations and the compiler."""

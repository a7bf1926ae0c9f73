"""What outlasts a wake: records and the log on flash, and timers in RTC memory."""

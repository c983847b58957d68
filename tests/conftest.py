import signal

# A shell starts a background job with interrupts ignored. The commands under test would inherit that, and never stop.
signal.signal(signal.SIGINT, signal.default_int_handler)

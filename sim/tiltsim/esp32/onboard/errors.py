"""The exceptions that cross the pipe from the world to MicroPython."""

PASSED_ON = (
    KeyboardInterrupt,
    MemoryError,
    OSError,
    OverflowError,
    RuntimeError,
    TypeError,
    ValueError,
)

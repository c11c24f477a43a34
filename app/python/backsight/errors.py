"""What Backsight raises. A registration that fails raises nothing: its verdict says so."""


class Error(Exception):
    """The base of Backsight's errors."""


class InputError(Error):
    """A file that cannot be read or written, or data that cannot be worked on."""


class UsageError(Error, ValueError):
    """A request that makes no sense, such as an unknown method or a value out of range."""

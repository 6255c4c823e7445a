"""What the package raises and warns with."""


class InputError(ValueError):
    """A fault in a scenario, model, table or option. The message says where it is, and how to mend it."""

    __module__ = "hepbgpu"


class EngineError(RuntimeError):
    """A failure that is no fault of the input: the engine died, a device failed, or the disk is full."""

    __module__ = "hepbgpu"


class HepbWarning(UserWarning):
    """The work went on, but members failed, or something was left out or stood in for."""

    __module__ = "hepbgpu"

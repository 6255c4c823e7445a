"""``python -m hepbgpu`` is ``hepb``, for a shell whose path lacks the scripts that pip installs."""

from ._command import main

main()

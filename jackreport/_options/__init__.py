"""Every option, declared once. Flags, template parameters, checks and commands derive from here.

Nothing heavy is imported, so that `--help` stays instant.
"""

from jackreport._offer import offered

__getattr__, __dir__ = offered(__name__, __file__)

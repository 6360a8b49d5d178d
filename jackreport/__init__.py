"""Jackknife and bootstrap estimates, every interval side by side, and a report to hand in.

Names load on first use, so that `import jackreport` and `jackreport --help` stay instant.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

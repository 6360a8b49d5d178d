"""The main job, `analyze`, and studies of how well its intervals do."""

from jackreport._offer import offered

__getattr__, __dir__ = offered(__name__, __file__)

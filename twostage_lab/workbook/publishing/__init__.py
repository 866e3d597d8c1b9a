"""The notebooks as files: the originals, the learner's folder, what is stored, and the pages."""

from .folder import fresh_copy, update
from .originals import chapter, chapters, shipped
from .pages import copy_data, export
from .stored import pre_save_hook, strip_widgets

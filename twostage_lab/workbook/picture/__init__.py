"""How a lab's figure reaches the page.

matplotlib draws on a `Sheet`, which gives layers of SVG with the things to point at. The front end
in `page/` shows them, from a kernel through `widget.py` or from a file in the book.
"""

from .bundle import joined, page_script, page_style
from .saving import save_animation, save_picture, stored_picture
from .sheet import DPI, Layer, Sheet
from .touch import Grip, Spot

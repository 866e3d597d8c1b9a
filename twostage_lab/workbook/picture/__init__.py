"""How a lab's figure reaches the page."""

from .renderer import Renderer, Sprite, png
from .view import View

"""The least that `interact` can do: two panels in a new pyplot figure, and nothing computed."""

import matplotlib.pyplot as plt
from ipywidgets import interact


def frame(position=0):
    _, panels = plt.subplots(1, 2, figsize=(9.6, 4), dpi=100)
    for ax in panels:
        ax.plot([0, 1, 2], [0, position, 1])
    plt.show()


def show():
    interact(frame, position=(0, 1000))

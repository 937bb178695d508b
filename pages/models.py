"""The models."""

from pbpviz.ui.frame import open_page

with open_page("models"):
    from pbpviz.ui.pages import models

models.show()

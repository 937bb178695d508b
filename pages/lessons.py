"""The lessons."""

from pbpviz.ui.frame import open_page

with open_page("lessons"):
    from pbpviz.ui.pages import lessons

lessons.show()

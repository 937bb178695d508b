"""What mixing is."""

from pbpviz.ui.frame import open_page

with open_page("mixing"):
    from pbpviz.ui.pages import mixing

mixing.show()

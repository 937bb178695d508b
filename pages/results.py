"""What a race found."""

from pbpviz.ui.frame import open_page

with open_page("results"):
    from pbpviz.ui.pages import results

results.show()

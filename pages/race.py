"""The race. It needs nothing from app.py, which a deep link to a fresh server does not run."""

from pbpviz.ui.frame import loading, open_page

open_page("Race")
with loading():
    from pbpviz.ui import race_page

race_page.show()

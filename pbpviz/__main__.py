"""`python -m pbpviz` is the `pbpviz` command."""

from pbpviz.cli import main

main()

"""The live class on screen.

The lecturer uses the app's own pages. A rerun of one for each frame and student would swamp the
server, so students get a small page of their own, and each frame is sent to them all as it is.
"""

"""Pictures that move: `--plot x.html`.

A problem's `page` turns its result into a scene, which is plain data. `document` puts that into one
file with Plotly, and the scripts in `static/` draw it. Layouts and wording are the static plots'.
"""

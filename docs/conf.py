project = "circuitpython_tczm_pixels"
copyright = "its contributors, under the MIT licence"
extensions = ["sphinx.ext.autodoc"]
default_role = "py:obj"
highlight_language = "text"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme_options = {"page_width": "1100px"}

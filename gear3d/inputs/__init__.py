"""Readers of what users write and what their software exports.

text        any file, as plain text
spelling    the name that a wrong one was meant for
formula     expressions, which can run no code
tables      numbers in rows: by `cells`, `preamble`, `headings` and `units`, to `columns`
scans       measured points: from a table by `points`, `rows` and `column_kinds`, or from `ply` and `meshes`
outlines    outlines, as `strokes`: from a table, from `svg_file`, or by `dxf_file` and `dxf_curves`
drawn_curve a pitch curve: such an outline about its `axis`
"""

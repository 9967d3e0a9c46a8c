"""The drawings of a part and of its blank.

`subject` and `profile` read the part. `turned_sizes` and `lengths` say what is to be dimensioned. The views draw that
on a `canvas`, where each figure finds a free place. `layout` puts the views on a sheet, which is a list of `marks`, and
`pdf` and `dxf` write it.
"""

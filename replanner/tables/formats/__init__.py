"""File formats: delimited text and workbooks, read into sheets."""

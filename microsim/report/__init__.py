"""Turn results into charts, tables and HTML reports, with one folder for each kind of result."""

"""One module for each kind of file, which turns its rows of text into the table of `INPUT_COLUMNS`."""

"""One module for each kind of file, with what its reading needs beyond its columns' declarations."""

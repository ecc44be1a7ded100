"""Reading and writing files of any kind, with errors that name the file."""

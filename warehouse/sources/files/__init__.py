"""Files from a server: those that are new or changed, whatever their kind and layout."""

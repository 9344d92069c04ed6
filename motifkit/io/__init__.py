"""Files: networks in, profiles in and out."""

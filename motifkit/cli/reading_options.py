"""The flags that say how to read a network."""

from motifkit.cli.options import Group

READING = Group(
    "Reading",
    {
        "format": (str | None, None, "NAME", "The file's format, if it is not to be recognized by content."),
        "columns": (
            str | None,
            None,
            "A,B",
            "The two protein columns, then optionally a score, by name or number.",
        ),
        "min_score": (float | None, None, "SCORE", "Drop interactions that score less."),
        "taxon": (str | None, None, "ID", "Keep only interactions within this organism."),
        "include_genetic": (bool, False, None, "Keep BioGRID's genetic interactions too."),
        "member": (
            str | None,
            None,
            "NAME",
            "The file to read in a zip archive, or the sheet in a workbook.",
        ),
        "header": (bool | None, None, None, "Whether a table's first row names its columns."),
        "drop_hubs": (
            int | None,
            None,
            "N",
            "Remove the N proteins of highest degree, after all other filters.",
        ),
    },
)

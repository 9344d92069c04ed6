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
        "include_genetic": (bool, False, None, "Keep genetic interactions too."),
        "include_rna": (bool, False, None, "Keep assays such as Affinity Capture-RNA, whose prey is an RNA."),
        "where": (
            list[str] | None,
            None,
            "'COLUMN<=X'",
            "Keep rows by any column, with = != < <= > >=. Repeatable.",
        ),
        "assay": (
            list[str] | None,
            None,
            "NAME",
            "Keep one kind of method: two-hybrid, affinity, co-fractionation, ..., or an MI id.",
        ),
        "publication": (list[str] | None, None, "PMID", "Keep one study. Repeatable."),
        "merge": (
            list[str] | None,
            None,
            "isoforms|case",
            "Join isoforms to their protein, or names that differ by case.",
        ),
        "complexes": (
            str | None,
            None,
            "matrix|spoke",
            "Expand complexes into all pairs, or into pairs with the first member.",
        ),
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

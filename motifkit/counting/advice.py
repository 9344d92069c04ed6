"""Says which rows fell short of the target, and what to do about it."""

from __future__ import annotations

from collections.abc import Sequence

from motifkit.engines.homomorphisms.quotients import MAX_K as MAX_EXACT
from motifkit.errors import notice
from motifkit.profiles import Profile, Row


def advise(profile: Profile) -> None:
    """Give a notice for each way in which a color-coded profile falls short."""
    record, name = profile.provenance, profile.network
    if "colorings" not in record:
        return
    from motifkit.engines.colorcoding.estimate.stopping import least_colorings

    colorings = record["colorings"]
    done = f"{colorings:,} coloring{'s' * (colorings > 1)}"
    if profile.partial:
        notice(f"{name}: stopped after {done}; the result is partial")
        return
    flag = "--colorings" if record["stopped"] == "colorings" else "--max-colorings"
    if rows := [row for row in profile.rows if row.status == "imprecise"]:
        worst = max(row.ci_high / row.count - 1 for row in rows)
        if colorings == 1:
            how = "one coloring has no spread", f"a higher {flag}"
        elif worst < 1:
            needed = float(f"{1.2 * colorings * (worst / record['error']) ** 2:.2g}")
            how = f"the worst is {worst:.1%}", f"about {flag} {needed:.0f}"
        else:
            how = "the worst is over 100%", f"a higher {flag}"
        notice(
            f"{name}: after {done}, {_share(rows, profile)} missed the error of {record['error'] * 100:g}% "
            f"({how[0]}; status 'imprecise'). Try {how[1]}{_exact(rows, profile)}."
        )
    if rows := [row for row in profile.rows if row.status == "unseen"]:
        if all(row.ci_high <= 1 for row in rows) and record["stopped"] == "error":
            remedy = "Even one copy would very likely have been found."
        else:
            remedy = f"ci_high is an upper bound. Try a higher {flag}{_exact(rows, profile)}."
        notice(f"{name}: {_share(rows, profile)} never came up (status 'unseen'). {remedy}")
    least = max((least_colorings(row.k) for row in profile.rows if row.status != "exact"), default=0)
    if colorings < least:
        notice(f"{name}: intervals from fewer than {least} colorings can be too narrow.")


def _share(rows: Sequence[Row], profile: Profile) -> str:
    return rows[0].name if len(rows) == 1 else f"{len(rows):,} of {len(profile.rows):,} {profile.kind}s"


def _exact(rows: Sequence[Row], profile: Profile) -> str:
    possible = profile.per_protein is None and all(row.k <= MAX_EXACT for row in rows)
    return ", or --method exact" * possible

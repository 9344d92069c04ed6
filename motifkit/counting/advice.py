"""Says which rows fell short of the target, and what to do about it."""

from __future__ import annotations

from collections.abc import Sequence

from motifkit.engines.homomorphisms.quotients import MAX_K as MAX_EXACT
from motifkit.errors import notice
from motifkit.patterns.names import RARE
from motifkit.profiles import Profile, Row

# By method: the key of its work in the provenance, and one unit of that work.
_WORK = {"sampling": ("samples", "draw"), "color-coding": ("colorings", "coloring")}


def advise(profile: Profile) -> None:
    """Give a notice for each way in which an estimated profile falls short."""
    for method, (key, unit) in _WORK.items():
        if work := profile.provenance.get(key):
            done = f"{work:,} {unit}{'s' * (work > 1)}"
            if profile.partial:
                notice(f"{profile.network}: stopped after {done}; the result is partial")
                return
            _advise(profile, [row for row in profile.rows if row.method == method], key, done)


def _advise(profile: Profile, counted: Sequence[Row], key: str, done: str) -> None:
    record, name = profile.provenance, profile.network
    flag = f"--{key}" if key in ("samples", record["stopped"]) else "--max-colorings"
    if profile.kind == "graphlet" and "pattern" not in profile.rows[0].labels:
        # A whole census promises nothing of its rare graphlets.
        least = RARE * profile.counts.sum()
        if rare := [row for row in counted if row.status == "imprecise" and row.count <= least]:
            notice(f"{name}: {_share(rare, profile)} are rarer than 1 in {1 / RARE:,.0f}, and 'imprecise'")
        counted = [row for row in counted if row.status != "imprecise" or row.count > least]
    if rows := [row for row in counted if row.status == "imprecise"]:
        worst = max(max(row.ci_high / row.count - 1, 1 - row.ci_low / row.count) for row in rows)
        if done == "1 coloring":
            how = "one coloring has no spread", f"a higher {flag}"
        elif worst < 1:
            needed = float(f"{1.2 * record[key] * (worst / record['error']) ** 2:.2g}")
            how = f"the worst is {worst:.1%}", f"about {flag} {needed:.0f}"
        else:
            how = "the worst is over 100%", f"a higher {flag}"
        notice(
            f"{name}: after {done}, {_share(rows, profile)} missed the error of {record['error'] * 100:g}% "
            f"({how[0]}; status 'imprecise'). Try {how[1]}{_exact(rows)}."
        )
    if rows := [row for row in counted if row.status == "unconfirmed"]:
        notice(
            f"{name}: a sample did not confirm the color coding of {_share(rows, profile)} (status "
            "'unconfirmed'). The colorings may have missed a structure that holds many copies, so go by the "
            f"interval, which takes in the sample's, and not by the count. Try --method auto{_exact(rows)}."
        )
    if rows := [row for row in counted if row.status == "unseen"]:
        if all(row.ci_high <= 1 for row in rows):
            remedy = "Even one copy would very likely have been found."
        else:
            remedy = f"ci_high is an upper bound. Try a higher {flag}{_exact(rows)}."
        notice(f"{name}: {_share(rows, profile)} never came up (status 'unseen'). {remedy}")
    if key == "colorings" and counted:
        from motifkit.engines.colorcoding.estimate.stopping import least_colorings

        if record[key] < (least := least_colorings(max(row.k for row in counted))):
            notice(f"{name}: intervals from fewer than {least} colorings can be too narrow.")


def _share(rows: Sequence[Row], profile: Profile) -> str:
    return rows[0].name if len(rows) == 1 else f"{len(rows):,} of {len(profile.rows):,} {profile.kind}s"


def _exact(rows: Sequence[Row]) -> str:
    return ", or --method exact" * all(row.k <= (7 if row.labels else MAX_EXACT) for row in rows)

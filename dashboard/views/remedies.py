"""The core's messages name command-line options. This says which controls stand for them."""

import re

FOLDED = "under “Correct the reading”"
CONTROLS = {
    "--column": f"the column menus, {FOLDED}",
    "--quantity": f"“Quantity”, {FOLDED}",
    "--unit": f"“Unit”, {FOLDED}",
    "--date-order": f"“Date order”, {FOLDED}",
    "--decimal": f"“Decimal mark”, {FOLDED}",
    "--encoding": f"“Encoding”, {FOLDED}",
    "--stations": "a station table dropped with the files",
    "--merge": "“Merge codes”",
    "--hour": "“Local solar hour”",
    "--window": "“Window”",
    "--min-days": "“Min. days”",
    "--skip-repair": "the repairs' tick boxes",
}


def with_controls(message: str) -> str:
    flags = dict.fromkeys(flag for flag in re.findall(r"(?<!\S)--[a-z-]+", message) if flag in CONTROLS)
    uses = "; ".join(f"for {flag} use {CONTROLS[flag]}" for flag in flags)
    return f"{message} On the Data page, {uses}." if flags else message

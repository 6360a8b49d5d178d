"""`jackreport statistics`."""

import shutil
import textwrap


def statistics() -> None:
    """List the statistics that have a name, and the data that each takes."""
    from jackreport.stats import listing

    families = listing()
    lead = 4 + max(len(name) for rows in families.values() for name, _, _ in rows)
    width = max(min(shutil.get_terminal_size().columns, 100), 50)
    for heading, rows in families.items():
        print(heading)
        for name, meaning, takes in rows:
            text = f"{meaning[0].upper()}{meaning[1:]}. Takes {takes}."
            first = f"  {name}".ljust(lead)
            print(textwrap.fill(text, width, initial_indent=first, subsequent_indent=" " * lead))
        print()
    print("Name one with --statistic, or give a function of your own as FILE.py:FUNCTION.")

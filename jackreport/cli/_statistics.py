"""`jackreport statistics`."""

from jackreport.cli._listing import hanging


def statistics() -> None:
    """List the statistics that have a name, and the data that each takes."""
    from jackreport.stats import listing

    families = listing()
    lead = 4 + max(len(name) for rows in families.values() for name, _, _ in rows)
    for heading, rows in families.items():
        print(heading)
        for name, meaning, takes in rows:
            text = f"{meaning[0].upper()}{meaning[1:]}. Takes {takes}."
            print(hanging(text, f"  {name}".ljust(lead)))
        print()
    print("Name one with --statistic, or give a function of your own as FILE.py:FUNCTION.")

"""Imported instances in a form that is easy to compare with a planner's list."""

import datetime


def in_words(instance):
    """The barges and sea vessels, with the day of the month and the minutes of handling."""

    def time(minute):
        midnight = datetime.datetime.combine(instance.start_date, datetime.time())
        return f"{midnight + datetime.timedelta(minutes=minute):%d %H:%M}"

    def work(call):
        return f"{call.terminal} {call.handling}" + (
            "" if call.closing is None else f" by {time(call.closing)}"
        )

    barges = [
        f"{barge.name} {time(barge.arrival)} to {time(barge.due)}: {', '.join(map(work, barge.calls))}"
        for barge in instance.barges
    ]
    return "; ".join(
        barges + [f"sea {time(each.arrival)} for {each.handling}" for each in instance.sea_vessels]
    )

"""`slipread status`: backlog, queue, share accepted and the last night."""

import json
from argparse import Namespace

from slipread.terminal import console, counted, say
from store.export import metrics
from store.workspace import Workspace


def run(arguments: Namespace) -> int:
    status, out = metrics.status(Workspace.existing(arguments.workspace)), console()
    if arguments.json:
        print(json.dumps(status))
        return 0
    say(out, f"Backlog:    {counted(status['backlog_pages'], 'page')} taken in and not yet read")
    waited = status["oldest_case_seconds"]
    oldest = "" if waited is None else f"; the oldest has waited {metrics.age(waited)}"
    say(out, f"Queue:      {counted(status['open_cases'], 'open case')}{oldest}")
    if pages := status["documents_this_week"]:
        share = f"{status['share_accepted']:.1%} of {counted(pages, 'page')}"
        say(out, f"Accepted:   {share} in the last 7 days, without a person")
    if others := status["passed_over"]:
        files = counted(others, "file that is no slip", "files that are no slips")
        say(out, f"Passed over: {files}, such as {status['passed_over_examples'][0]}")
    if handover := status.get("handover"):
        latest = f"batch {handover['last_batch']}" if handover["last_batch"] else "no batch yet"
        say(out, f"Invoicing:  {latest}; {counted(handover['pending'], 'change')} for the next")
    if webhook := status.get("webhook"):
        why = f"; {webhook['error']}" if webhook["error"] else ""
        said = f"Webhook:    {counted(webhook['backlog'], 'event')} to send{why}"
        say(out, said, "bold red" if why else "")
    if not (night := status["last_night"]):
        say(out, "Last night: none has run yet")
        return 0
    outcomes = (f"{n:,} {name}" for name, n in (night["outcomes"] or {}).items() if n)
    said = night["error"] or ", ".join(outcomes).replace("_", " ")
    style = "" if night["state"] == "done" else "bold red"
    say(out, f"Last night: {night['day']}, {night['state']}. {said}", style)
    if night["refusals"]:
        say(out, f"            Some entries were refused, such as {night['refusals'][0]}", "yellow")
    if night["report"]:
        say(out, f"Report:     {night['report']}")
    return 0

"""`shelljoint doctor`."""

import typer

from shelljoint.cli.options import CcxOption


def doctor(ccx: CcxOption = None) -> None:
    """Check the installation, and show how to install anything missing."""
    from shelljoint.cli.diagnosis import examine

    findings = []
    for finding in examine(ccx):
        print(f"{finding.state:9}{finding.name:14}" + finding.detail.replace("\n", "\n" + " " * 23), flush=True)
        findings.append(finding)
    if missing := [finding.name for finding in findings if finding.state == "MISSING"]:
        print(f"\nMissing: {', '.join(missing)}.")
        raise typer.Exit(1)
    if untested := [finding.name for finding in findings if finding.state == "untested"]:
        print(f"\nNothing is missing. Untested: {', '.join(untested)}. `shelljoint validate` checks the results here.")
    else:
        print("\nReady. Try: shelljoint run yt-joint")

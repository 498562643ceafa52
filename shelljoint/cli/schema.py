"""`shelljoint schema`."""

import json


def schema() -> None:
    """Print the JSON Schema of case files, with which an editor completes and checks them."""
    from shelljoint.casefiles.json_schema import case_schema

    print(json.dumps(case_schema(), indent=1))

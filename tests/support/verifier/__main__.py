"""Prints, as JSON, what was examined and the violations of each invariant. Exits 1 if there are any."""

import argparse
import json

from tests.support.verifier.evidence import gather
from tests.support.verifier.invariants import violations


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bootstrap_servers")
    parser.add_argument("prefix")
    parser.add_argument("url")
    arguments = parser.parse_args()
    evidence = gather(arguments.bootstrap_servers, arguments.prefix, arguments.url)
    found = violations(evidence)
    examined = {
        "events": len(evidence.acknowledged),
        "loadings": sum(event["type"] == "berth.loading" for event in evidence.acknowledged),
        "plans": len(evidence.plans),
        "assignments": len(evidence.assignments),
    }
    print(json.dumps({"examined": examined, "violations": found}))
    raise SystemExit(any(found.values()))


if __name__ == "__main__":
    main()

"""Adds the sea floor's height and an El Niño index to survey tows. It needs only the standard library.

python3 examples/tows.py [http://localhost:4000]
"""

import csv
import json
import sys
from urllib.request import Request, urlopen

GATEWAY = sys.argv[1] if len(sys.argv) > 1 else "http://localhost:4000"
VARIABLES = ["demo-relief/ROSE", "demo-nino/nino12"]
TOWS = [
    {"lon": -133.5, "lat": 53.0, "time": "1983-01-15"},
    {"lon": -126.5, "lat": 48.5, "time": "1983-06-15"},
    {"lon": -145.0, "lat": 50.0, "time": "1983-09-15"},
]


def ask(query, **variables):
    body = json.dumps({"query": query, "variables": variables}).encode()
    with urlopen(Request(f"{GATEWAY}/graphql", body, {"Content-Type": "application/json"})) as response:
        reply = json.load(response)
    if "errors" in reply:
        sys.exit(reply["errors"][0]["message"])
    return reply["data"]


result = ask(
    """query ($variables: [ID!]!, $points: [PointInput!]!) {
      sample(variables: $variables, points: $points) { columns { values } warnings { message } }
    }""",
    variables=VARIABLES,
    points=TOWS,
)["sample"]
for warning in result["warnings"]:
    print(warning["message"], file=sys.stderr)

out = csv.writer(sys.stdout, lineterminator="\n")
out.writerow([*TOWS[0], *VARIABLES])
for tow, *values in zip(TOWS, *(column["values"] for column in result["columns"])):
    out.writerow([*tow.values(), *values])

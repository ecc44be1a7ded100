"""Each alert fires when it should, keeps quiet when it should not, and says what to do."""

import re
import subprocess

from tests.deploy.files import DEPLOY, ROOT, alerts, read_yaml


def test_promtool_passes_the_rules_own_tests(prometheus):
    command = ["promtool", "test", "rules", DEPLOY / "prometheus/alerts_test.yml"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_those_tests_see_each_alert_both_firing_and_quiet():
    seen = {
        (re.search(r'alertname="(\w+)"', check["expr"])[1], bool(check["exp_samples"]))
        for case in read_yaml("prometheus/alerts_test.yml")["tests"]
        for check in case["promql_expr_test"]
    }
    assert seen == {(rule["alert"], fires) for rule in alerts() for fires in (True, False)}


def test_the_runbook_has_the_line_that_each_alert_carries():
    manual = (ROOT / "docs" / "operations" / "monitoring.md").read_text().replace("`", "")
    rows = re.findall(r"^\| (Psvplan\w+) \| (\w+) \| .+ \| (.+) \|$", manual, re.MULTILINE)
    assert rows == [
        (rule["alert"], rule["labels"]["severity"], rule["annotations"]["runbook"]) for rule in alerts()
    ]

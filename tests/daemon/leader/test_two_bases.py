"""Two bases side by side on one Kafka cluster, kept apart by their topic prefixes."""

from contextlib import ExitStack

from tests.daemon.base import manifests, opening, order
from tests.daemon.harness import daemon_in
from tests.support.daemon_process import eventually


def test_each_base_hears_and_tells_only_its_own(topics, tmp_path):
    # One prefix begins the other, and both bases use the same event ids and names.
    bases = {"north": topics, "south": topics._replace(prefix=f"{topics.prefix}.south")}
    shared = opening()
    with ExitStack() as stack:
        daemons = {}
        for name, own in bases.items():
            (tmp_path / name).mkdir()
            daemons[name] = stack.enter_context(daemon_in(tmp_path / name, kafka=own.section))
        for name, own in bases.items():
            eventually(lambda name=name: daemons[name].status()["ready"])
            own.produce("orders", *shared, order(name), name.encode())
        for name, own in bases.items():
            plan = daemons[name].plan_for(5)
            assert manifests(plan) == {"T1": ("V1", {"A", "B", name})}
            assert own.read("plans", at_least=plan["version"])[-1].value["data"] == plan
            assert set(own.read("assignments")[-1].value["data"]["orders"]) == {"A", "B", name}
            assert [each.value["data"]["payload"] for each in own.read("rejected")] == [name]

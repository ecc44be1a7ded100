from hypothesis import given
from hypothesis import strategies as st

from replanner.linkage import leaders


@given(st.lists(st.lists(st.sampled_from("abcdefgh"), min_size=1, max_size=3), max_size=6))
def test_names_share_a_leader_just_when_a_chain_of_links_joins_them(links):
    leader = leaders(links)
    assert leader.keys() == {name for link in links for name in link}
    for name in leader:
        reached = {name}
        for _ in links:
            reached = reached.union(*(link for link in links if reached.intersection(link)))
        assert reached == {other for other in leader if leader[other] == leader[name]}

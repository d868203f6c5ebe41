from orbitgen import Group


def test_a_plan_names_its_method_and_counts_exactly():
    plan = Group("graphs:9").vectors(max_part=1, form="any").plan()
    assert (plan.method, plan.vectors, plan.exact) == ("vertices", 274668, True)
    assert plan.methods[0] == plan.method
    assert "rows" in [each["method"] for each in plan.declined]


def test_an_endless_set_has_no_forecast():
    plan = Group("cyclic:3").vectors().plan()
    assert (plan.vectors, plan.seconds) == (None, None)


def test_truth_needs_only_one_vector():
    assert Group("graphs:30").vectors(max_part=1, sum=300)
    assert not Group("graphs:7").vectors(max_part=1, degrees=3)

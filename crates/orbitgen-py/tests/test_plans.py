from orbitgen import Group


def test_a_plan_names_its_method_and_counts_exactly():
    plan = Group("graphs:9").vectors(max_part=1, form="any").plan()
    assert (plan.method, plan.vectors, plan.exact) == ("vertices", 274668, True)
    assert plan.methods[0] == plan.method
    assert "rows" in [each["method"] for each in plan.declined]


def test_a_hopeless_estimate_does_not_beat_a_walk_that_gives_vectors():
    order = ["x[1,2] + x[2,1] <= 1", "x[1,2]*x[2,3] <= x[1,3]"]
    plan = Group("digraphs:9").vectors(max_part=1, every=order).plan()
    assert plan.method == "solver" and "points" in plan.methods


def test_an_endless_set_has_no_forecast():
    plan = Group("cyclic:3").vectors().plan()
    assert (plan.vectors, plan.seconds) == (None, None)


def test_truth_needs_only_one_vector():
    assert Group("graphs:30").vectors(max_part=1, sum=300)
    assert not Group("graphs:7").vectors(max_part=1, degrees=3)

//! The plan of each benchmark job. A change here shows in the benchmark, so measure it.

use orbitgen::{Constraints, Control, Group, Order};

const NO_TRIANGLE: &str = "x[1,2] + x[1,3] + x[2,3] <= 2";

fn bits() -> Constraints {
    Constraints::new().max_part(1)
}

#[test]
fn each_benchmark_job_has_its_method() {
    // The method for the greatest form in graded order, and the one for any form.
    let jobs = [
        ("dihedral:30", bits(), "orderly", "orderly"),
        ("hypercube:5", bits(), "orderly", "orderly"),
        ("graphs:10", bits(), "orderly", "vertices"),
        ("graphs:8", Constraints::new().sum(16), "orderly", "vertices"),
        ("digraphs:6", bits(), "orderly", "reordered"),
        ("matrices:7,7", bits(), "rows", "rows"),
        ("matrices:3,40", bits(), "orderly", "lines"),
        ("matrices:3,9", Constraints::new().max_part(2), "orderly", "lines"),
        ("graphs:12", bits().every(NO_TRIANGLE), "solver", "vertices"),
        ("graphs:10", bits().connected(), "solver", "vertices"),
        ("graphs:16", bits().degrees(&[3]), "solver", "solver"),
        ("digraphs:10", bits().every("x[1,2] + x[2,1] = 1"), "vertices", "vertices"),
        ("matrices:9,9", bits().row_sums(&[4]).column_sums(&[4]), "solver", "solver"),
        ("30T4628", Constraints::new().sum(16), "orderly", "lifting"),
        ("arrays:20,9,2", Constraints::new().strength(2), "tables", "tables"),
        ("graphs:17", bits().max_clique(2).max_independent(5), "learning", "learning"),
        ("projective:2,13", bits().every("sum(x[line]) <= 2"), "points", "points"),
        ("cartesian(symmetric:5,alternating:12)", bits().sum(58), "complement", "complement"),
    ];
    for (group, constraints, greatest, any) in jobs {
        let vectors = Group::parse(group).unwrap().vectors(&constraints).unwrap();
        let method = |vectors: &orbitgen::Vectors, order| {
            vectors.plan(order, &Control::new()).unwrap().methods.swap_remove(0)
        };
        let found =
            (method(&vectors, Order::Graded), method(&vectors.in_any_form().unwrap(), Order::Any));
        assert_eq!(found, (greatest.into(), any.into()), "{group} {constraints:?}");
    }
}

#[test]
fn forecasts_under_conditions_are_within_a_factor_of_three() {
    // The counts are those of nauty's geng and gentourng.
    for (group, constraints, count) in [
        ("graphs:12", bits().every(NO_TRIANGLE), 1_262_180u64),
        ("graphs:16", bits().degrees(&[3]), 4207),
        ("digraphs:10", bits().every("x[1,2] + x[2,1] = 1"), 9_733_056),
    ] {
        let vectors = Group::parse(group).unwrap().vectors(&constraints).unwrap();
        let plan = vectors.in_any_form().unwrap().plan(Order::Any, &Control::new()).unwrap();
        let forecast = u64::try_from(plan.forecast.vectors.unwrap()).unwrap();
        assert!((count / 3..3 * count).contains(&forecast), "{group}: {forecast}");
    }
}

//! The verifier passes a right outcome, and each way of spoiling it fails.

use portflow_power::{Column, Dispatch, Duals, Line, Model, Outcome, Point, Stop};

use super::{Flaw, optimum, refutation, unbounded};

fn triangle(dear: f64) -> Model {
    let mut model = Model::new(3);
    for (from, to, rating) in [(0, 1, 99.0), (1, 2, 99.0), (0, 2, 30.0)] {
        model.add_line(Line::new(from, to, 0.1), -rating, rating);
    }
    model.add_unit(Column::new(0.0, 100.0).costing(10.0), [(0, 1.0)]);
    model.add_unit(Column::new(0.0, dear).costing(40.0), [(2, 1.0)]);
    model.add_unit(Column::new(60.0, 60.0), [(2, -1.0)]);
    model
}

fn solved(model: &Model) -> Outcome {
    Dispatch::new(model.clone()).solve(&Stop::never()).unwrap()
}

#[test]
fn a_spoiled_optimum_fails() {
    let model = triangle(100.0);
    let Outcome::Optimal(point, duals) = solved(&model) else { panic!() };
    let flaw = |spoil: fn(&mut Point, &mut Duals)| {
        let (mut point, mut duals) = (point.clone(), duals.clone());
        spoil(&mut point, &mut duals);
        optimum(&model, &point, &duals, [1.0, 1e-6, 0.0]).err()
    };
    assert_eq!(flaw(|_, _| {}), None);
    assert_eq!(flaw(|point, _| point.values[2] -= 1e-4), Some(Flaw::Unit(2)));
    assert_eq!(flaw(|point, _| point.values[0] += 1e-4), Some(Flaw::Node(0)));
    assert_eq!(flaw(|point, _| point.angles[1] += 1e-5), Some(Flaw::Line(0)));
    assert_eq!(flaw(|point, _| point.flows[1] = f64::NAN), Some(Flaw::Line(1)));
    assert_eq!(flaw(|_, duals| duals.nodes[2] += 0.1), Some(Flaw::Value));
    assert_eq!(flaw(|_, duals| duals.loops[0] += 0.1), Some(Flaw::Node(0)));
    // Lawful and balanced, but with an overload; and then feasible, but dear.
    let overloaded = |point: &mut Point, _: &mut Duals| {
        (point.values, point.flows) = (vec![60.0, 0.0, 60.0], vec![20.0, 20.0, 40.0]);
        point.angles = vec![0.0, -2.0, -4.0];
    };
    assert_eq!(flaw(overloaded), Some(Flaw::Line(2)));
    let dear = |point: &mut Point, _: &mut Duals| {
        (point.values, point.flows, point.angles) =
            (vec![0.0, 60.0, 60.0], vec![0.0; 3], vec![0.0; 3]);
    };
    assert_eq!(flaw(dear), Some(Flaw::Value));
    assert!(unbounded(&model, &point, &point, 1.0).is_err());
}

#[test]
fn a_refutation_holds_only_for_a_model_with_no_flow() {
    let Outcome::Infeasible(duals) = solved(&triangle(14.0)) else { panic!() };
    assert!(refutation(&triangle(14.0), &duals).is_ok());
    assert_eq!(refutation(&triangle(15.0), &duals).err(), Some(Flaw::Value));
}

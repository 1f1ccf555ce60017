//! Many steps of dispatch, tied together by stores, ramps and budgets.

mod block;
mod interior;
mod newton;
mod skyline;
mod variable;

use crate::{Column, Dispatch, Error, Limit, Line, Model, Outcome, Stop};

/// Up to this many ties and nodes, the dense simplex method is quick, and gives a vertex.
const FEW_ROWS: usize = 400;

/// Bounds on a weighted sum of units of any steps.
#[derive(Debug, Clone)]
struct Tie {
    /// A step, a unit of it, and its weight.
    terms: Vec<(usize, usize, f64)>,
    bounds: [f64; 2],
}

/// A [`Model`] for each step, and *ties* between their units. A store's level is a unit that feeds no node.
///
/// An answer is that of the [`joined`](Self::joined) model.
///
/// ```
/// use portflow_power::{Column, Horizon, Model, Outcome, Stop};
///
/// let mut horizon = Horizon::default();
/// for price in [1.0, 5.0] {
///     let mut model = Model::new(1);
///     model.add_unit(Column::new(0.0, 9.0).costing(price), [(0, 1.0)]);
///     model.add_unit(Column::new(0.0, 9.0), [(0, -1.0)]);
///     horizon.add_step(model);
/// }
/// // The two steps must take 12 between them.
/// horizon.add_tie([(0, 1, 1.0), (1, 1, 1.0)], 12.0, 12.0);
/// let Some(Outcome::Optimal(point, _)) = horizon.solve(&Stop::never())? else { panic!() };
/// assert_eq!(point.values, [9.0, 9.0, 3.0, 3.0]);
/// # Ok::<(), portflow_power::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Horizon {
    steps: Vec<Model>,
    ties: Vec<Tie>,
}

impl Horizon {
    /// Adds a step, and gives its index.
    pub fn add_step(&mut self, model: Model) -> usize {
        self.steps.push(model);
        self.steps.len() - 1
    }

    /// Bounds a sum of terms, each a step, one of its units and a weight. It gives the tie's index.
    ///
    /// # Panics
    /// If there is no such step or unit.
    pub fn add_tie(
        &mut self,
        terms: impl IntoIterator<Item = (usize, usize, f64)>,
        lower: f64,
        upper: f64,
    ) -> usize {
        let terms = Vec::from_iter(terms);
        assert!(
            terms.iter().all(|&(step, unit, _)| unit < self.steps[step].units().len()),
            "a unit is unknown"
        );
        self.ties.push(Tie { terms, bounds: [lower, upper] });
        self.ties.len() - 1
    }

    /// Changes the bounds and the cost of a step's unit.
    pub fn set_unit(&mut self, step: usize, unit: usize, column: Column) {
        self.steps[step].set_unit(unit, column);
    }

    /// Adds a limit to a step, unless it has that already, and says whether it did.
    pub fn add_limit(&mut self, step: usize, limit: Limit) -> bool {
        let is_new = !self.steps[step].limits().contains(&limit);
        if is_new {
            self.steps[step].add_limit(limit);
        }
        is_new
    }

    /// The steps.
    pub fn steps(&self) -> &[Model] {
        &self.steps
    }

    /// One model with the nodes, lines, units and limits of each step in turn. The ties are its last limits.
    pub fn joined(&self) -> Model {
        let mut whole = Model::new(self.steps.iter().map(Model::node_count).sum());
        let (mut first_node, mut first_units) = (0, Vec::new());
        for model in &self.steps {
            let (first_line, first_unit) = (whole.lines().len(), whole.units().len());
            for (line, &[lower, upper]) in model.lines().iter().zip(model.ratings()) {
                whole.add_line(
                    Line { from: first_node + line.from, to: first_node + line.to, ..*line },
                    lower,
                    upper,
                );
            }
            let mut feeds = model.feeds().iter().peekable();
            for (unit, &column) in model.units().iter().enumerate() {
                let own = std::iter::from_fn(|| feeds.next_if(|feed| feed.0 == unit));
                whole.add_unit(column, own.map(|&(_, node, share)| (first_node + node, share)));
            }
            for limit in model.limits() {
                let lines = limit.lines.iter().map(|&(line, weight)| (first_line + line, weight));
                let units = limit.units.iter().map(|&(unit, weight)| (first_unit + unit, weight));
                whole.add_limit(
                    Limit::new(limit.lower, limit.upper).on_lines(lines).on_units(units),
                );
            }
            first_node += model.node_count();
            first_units.push(first_unit);
        }
        for Tie { terms, bounds } in &self.ties {
            let units =
                terms.iter().map(|&(step, unit, weight)| (first_units[step] + unit, weight));
            whole.add_limit(Limit::new(bounds[0], bounds[1]).on_units(units));
        }
        whole
    }

    /// Whether [`solve`](Self::solve) takes the simplex method, which gives a vertex.
    pub fn is_small(&self) -> bool {
        self.ties.len() + self.steps.iter().map(Model::node_count).sum::<usize>() <= FEW_ROWS
    }

    /// Solves by the quick method for its size. Where that gives up, [`Dispatch::solve_whole`] can solve the joined model.
    ///
    /// # Errors
    /// As for [`Dispatch::solve`].
    pub fn solve(&self, stop: &Stop) -> Result<Option<Outcome>, Error> {
        match self.is_small() {
            true => Dispatch::new(self.joined()).solve(stop).map(Some),
            false => self.solve_by_steps(stop),
        }
    }

    /// Finds a cheapest point by an interior-point method that takes a line's row only while the line is nearly full, and
    /// eliminates each step's rows by themselves. It gives up where there is no such point, or where that is too slow.
    ///
    /// # Errors
    /// If a grid is singular, or the solve is stopped.
    #[doc(hidden)]
    pub fn solve_by_steps(&self, stop: &Stop) -> Result<Option<Outcome>, Error> {
        interior::solve(self, stop)
    }
}

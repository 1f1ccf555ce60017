//! Which full line is behind each node's price.

use portflow_power::Grid;

use super::layout::Purpose;
use super::{Optimum, Physics};
use crate::ArcId;

/// Each takes a sparse solve, and past the weightiest few a line is seldom any node's main cause.
const MOST_LINES: usize = 100;

impl Physics<'_> {
    /// For each declared node, the full line that adds most to its price above the lowest of its island, and how much that is.
    /// `optimum` is one of this network. Only its hundred weightiest lines are looked at.
    pub fn congestion(&self, optimum: &Optimum) -> Vec<Option<(ArcId, f64)>> {
        let prices = optimum.prices();
        let causes = self.solver.physics(self.network).ask(Purpose::Flows, |run| {
            let mut causes = vec![None; prices.len()];
            let Ok(grid) = Grid::new(prices.len(), run.dispatch.model().lines().to_vec()) else {
                return Ok(causes);
            };
            let mut cheapest = grid.references().to_vec();
            for (node, price) in prices.iter().enumerate() {
                if *price < prices[cheapest[grid.island(node)]] {
                    cheapest[grid.island(node)] = node;
                }
            }
            let lines = optimum.limits().iter().filter_map(|limit| {
                Some((limit, limit.arc()?, run.layout.edges.get(limit.arc()?.index())?.line?))
            });
            for (limit, arc, line) in lines.take(MOST_LINES) {
                let mut factors = grid.factors(line as usize);
                if let Some((lost, [own, share])) = limit.loss {
                    let lost = run.layout.edges.get(lost.index()).and_then(|edge| edge.line);
                    let others = lost.map(|lost| grid.factors(lost as usize)).unwrap_or_default();
                    factors
                        .iter_mut()
                        .zip(others)
                        .for_each(|(it, other)| *it = own * *it + share * other);
                }
                let dual = if limit.is_upper { -limit.weight } else { limit.weight };
                for (node, cause) in causes.iter_mut().enumerate() {
                    let added = dual * (factors[node] - factors[cheapest[grid.island(node)]]);
                    if added > cause.map_or(1e-7 * limit.weight, |(_, most)| most) {
                        *cause = Some((arc, added));
                    }
                }
            }
            Ok(causes)
        });
        causes.ok().and_then(|it| it.into_result().ok()).map(|it| it.found).unwrap_or_default()
    }
}

//! How far all demands can grow together.

use portflow_power::{Column, Limit};

use super::layout::Purpose;
use super::run::Run;
use super::serve::Firm;
use super::{Halt, Optimum, Physics, Solved, outcome};
use crate::Scenario;

impl Physics<'_> {
    /// The greatest factor by which both bounds of every demand can be multiplied and still be served, while forced production
    /// may fall. It is `None` if no factor works. The demands' own flows in its state are not meaningful.
    ///
    /// # Errors
    /// As for [`serve`](Self::serve).
    pub fn growth(&self, scenario: &Scenario) -> Solved<Option<Optimum>> {
        self.ask_securely(Purpose::Relief, |mut run| {
            let firms = run.relieve(scenario)?;
            run.try_solve()?;
            let demands: Vec<Firm> = firms.into_iter().filter(|firm| firm.is_demand).collect();
            let total: f64 = demands.iter().map(|firm| firm.asked).sum();
            let total = if total > 0.0 { total } else { 1.0 };
            run.grow(&demands, total)?;
            let best = outcome(run.solve())?.into_result().ok();
            Ok(best.map(|best| run.optimum(&best).scaled(-1.0 / total)))
        })
    }
}

impl Run<'_> {
    /// Ties the demands to one unit, whose value is their total and is to be greatest.
    fn grow(&mut self, demands: &[Firm], total: f64) -> Result<(), Halt> {
        let (layout, network) = (self.layout, self.layout.network());
        let (mut feeds, mut tied) = (Vec::new(), Vec::new());
        for firm in demands {
            self.change(firm.relief, |_| Column::new(0.0, 0.0));
            let node = match firm.edge.checked_sub(network.arc_count()) {
                Some(supply) => Some(layout.supplied[supply]),
                None => network
                    .arc(crate::ArcId::new(firm.edge))
                    .from()
                    .map(|it| network.declared_node(it)),
            };
            let [lower, upper] = self.bounds[firm.edge];
            // A fixed demand needs no row, unless a node's capacity counts it or keys may share it out.
            match node.filter(|&node| {
                lower == upper && network.node_capacity(node).is_none() && !network.is_hub(node)
            }) {
                Some(node) => {
                    feeds.push((node.index(), -firm.asked / total));
                    self.set(firm.edge, [0.0; 2])?;
                }
                None => {
                    tied.push((firm, lower.abs().max(upper.abs())));
                    self.set(
                        firm.edge,
                        if firm.sign > 0.0 {
                            [0.0, f64::INFINITY]
                        } else {
                            [f64::NEG_INFINITY, 0.0]
                        },
                    )?;
                }
            }
        }
        let most = demands.iter().map(|firm| firm.limit / firm.asked).fold(f64::INFINITY, f64::min);
        let all = self.dispatch.add_unit(Column::new(0.0, most * total).costing(-1.0), feeds);
        for (firm, most) in tied {
            let beyond = |size: f64, lower: f64, upper: f64| {
                let own = layout.edges[firm.edge].pieces().map(|unit| (unit, firm.sign));
                Limit::new(lower, upper).on_units(own.chain([(all, -size / total)]))
            };
            self.dispatch.add_limit(beyond(firm.asked, 0.0, f64::INFINITY));
            if most.is_finite() {
                self.dispatch.add_limit(beyond(most, f64::NEG_INFINITY, 0.0));
            }
        }
        Ok(())
    }
}

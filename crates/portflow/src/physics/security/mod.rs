//! The loss of any one line, with every port, supply and controllable arc keeping its value.

mod facets;
mod factors;
mod guard;
mod screen;
mod screened;
mod steps;

pub use facets::Facet;
pub(super) use guard::Guard;
pub use guard::Overload;
use portflow_power::{Grid, Outage, Outages};
pub use screen::Screening;
pub use screened::{Island, Loading, Loss, LossPair, Screened};
pub use steps::ScreenedStep;

use super::Error;
use super::layout::EVERYTHING;
use super::run::Run;
use super::verify::Flaw;
use crate::{Amount, ArcId, Field, NodeId};

/// Which lines may be lost, and what must hold then. By default any line that is not [reliable](Field::Reliable) may be, and every
/// line must stay within its rating.
///
/// A line's *rating* is its bound in the direction of its flow. Where a line has several [circuits](Field::Circuits), one is lost.
#[derive(Debug, Clone, PartialEq)]
pub struct Security {
    emergency: f64,
    monitored: Option<Vec<ArcId>>,
    losses: Option<Vec<ArcId>>,
}

impl Default for Security {
    fn default() -> Self {
        Self { emergency: 1.0, monitored: None, losses: None }
    }
}

impl Security {
    /// Multiplies the ratings after a loss.
    #[must_use]
    pub fn emergency(self, factor: f64) -> Self {
        Self { emergency: factor, ..self }
    }

    /// Looks only at these lines after a loss.
    #[must_use]
    pub fn monitor(self, lines: impl IntoIterator<Item = ArcId>) -> Self {
        Self { monitored: Some(lines.into_iter().collect()), ..self }
    }

    /// Loses only these lines.
    #[must_use]
    pub fn losses(self, lines: impl IntoIterator<Item = ArcId>) -> Self {
        Self { losses: Some(lines.into_iter().collect()), ..self }
    }
}

/// A [`Security`] in terms of a run's lines as they now are.
#[derive(Debug)]
struct Watch {
    outages: Outages,
    /// The arc of each line.
    arcs: Vec<ArcId>,
    /// For each line, after a loss. They are infinite for one that is not monitored.
    ratings: Vec<[f64; 2]>,
}

/// A line's bounds, less any that force a flow.
fn rating([lower, upper]: [f64; 2]) -> [f64; 2] {
    [lower.min(0.0), upper.max(0.0)]
}

fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |most, number| number.abs().max(most))
}

impl Run<'_> {
    fn watch(&self, security: &Security) -> Result<Watch, Error> {
        if !(security.emergency > 0.0 && security.emergency.is_finite()) {
            return Err(Error::Setting("the emergency factor must be finite and above 0"));
        }
        let (network, edges) = (self.layout.network(), self.layout.edges.iter().enumerate());
        let arcs: Vec<ArcId> =
            edges.filter_map(|(at, it)| it.line.map(|_| ArcId::new(at))).collect();
        let is_monitored = self.chosen(security.monitored.as_deref())?;
        let rating_after = |(line, arc): (usize, &ArcId)| match &is_monitored {
            Some(is_monitored) if !is_monitored[line] => EVERYTHING,
            _ => rating(self.bounds[arc.index()]).map(|bound| security.emergency * bound),
        };
        let ratings: Vec<[f64; 2]> = arcs.iter().enumerate().map(rating_after).collect();

        let (is_lost, mut outages) = (self.chosen(security.losses.as_deref())?, Vec::new());
        for (line, &arc) in arcs.iter().enumerate() {
            let field = |field| network.arc(arc).field(field);
            let may_fail = || field(Field::Reliable).is_none_or(Amount::is_zero);
            if is_lost.as_ref().map_or_else(may_fail, |is_lost| is_lost[line]) {
                let circuits = field(Field::Circuits).map_or(1.0, Amount::to_f64);
                if !(0.0..1e9).contains(&circuits) {
                    return Err(
                        self.fault(arc.index(), "has a negative or endless number of circuits")
                    );
                }
                outages.push(Outage::new(line, circuits));
            }
        }
        let watch = Watch { outages: Outages::new(self.grid()?, outages), arcs, ratings };
        self.require_flows(&watch, &watch.ratings)?;
        Ok(watch)
    }

    fn grid(&self) -> Result<Grid, Error> {
        let model = self.dispatch.model();
        Grid::new(model.node_count(), model.lines().to_vec()).map_err(|it| self.refusal(&it))
    }

    /// Refuses a bound on a line whose flow the injections leave open.
    fn require_flows(&self, watch: &Watch, bounds: &[[f64; 2]]) -> Result<(), Error> {
        let mut free = watch.outages.grid().free_loops().into_iter();
        free.find(|&line| bounds[line] != EVERYTHING).map_or(Ok(()), |line| {
            Err(self.fault(
                watch.arcs[line].index(),
                "has a rating, and lies on a loop of lines without reactance, so its flow is not determined: give those lines a reactance",
            ))
        })
    }

    /// Whether each line is in a list, if there is one.
    fn chosen(&self, arcs: Option<&[ArcId]>) -> Result<Option<Vec<bool>>, Error> {
        let Some(arcs) = arcs else { return Ok(None) };
        let mut is_chosen = vec![false; self.dispatch.model().lines().len()];
        for &arc in arcs {
            is_chosen[self.line_of(arc)?] = true;
        }
        Ok(Some(is_chosen))
    }

    fn line_of(&self, arc: ArcId) -> Result<usize, Error> {
        if arc.index() >= self.layout.network().arc_count() {
            return Err(crate::Error::UnknownId.into());
        }
        let line = self.layout.edges[arc.index()].line.map(|line| line as usize);
        line.ok_or_else(|| self.fault(arc.index(), "is no line: it has no reactance"))
    }

    fn fault(&self, edge: usize, fault: &'static str) -> Error {
        Error::Field { place: self.layout.describe(edge), fault }
    }

    /// Why the lines could not be solved.
    pub(super) fn refusal(&self, error: &portflow_power::Error) -> Error {
        if let Err(stopped) = self.layout.physics.solver.settings.check() {
            return stopped.into();
        }
        match *error {
            portflow_power::Error::Singular(node) => {
                Error::Singular(self.describe(Flaw::Node(node)))
            }
            portflow_power::Error::ShortCircuit(line) => {
                Error::ShortCircuit(self.describe(Flaw::Line(line)))
            }
            _ => Error::BadlyScaled(self.describe(Flaw::Value)),
        }
    }

    /// The node that takes up each island's imbalance: its first [reference](Field::Reference), or else its first node.
    fn references(&self, grid: &Grid) -> Vec<usize> {
        let (network, mut references) = (self.layout.network(), grid.references().to_vec());
        for node in (0..grid.node_count()).rev() {
            if network
                .node_field(NodeId::new(node), Field::Reference)
                .is_some_and(|it| !it.is_zero())
            {
                references[grid.island(node)] = node;
            }
        }
        references
    }

    /// What these values of the units put into each node.
    fn injections(&self, values: &[f64]) -> Vec<f64> {
        let model = self.dispatch.model();
        let mut injections = vec![0.0; model.node_count()];
        model
            .feeds()
            .iter()
            .for_each(|&(unit, node, share)| injections[node] += share * values[unit]);
        injections
    }
}

/// Makes each island balance at its reference, and gives what that puts in.
fn balance(grid: &Grid, references: &[usize], injections: &mut [f64]) -> Vec<f64> {
    let mut amounts = vec![0.0; references.len()];
    injections.iter().enumerate().for_each(|(node, it)| amounts[grid.island(node)] -= it);
    references.iter().zip(&amounts).for_each(|(&node, amount)| injections[node] += amount);
    amounts
}

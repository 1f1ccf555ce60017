//! The flow-based domain: all that the ports can carry together.

use portflow_power::{Facet as Row, FacetSource};
use tracing::debug_span;

use super::{Security, Watch, balance};
use crate::ArcId;
use crate::physics::layout::Purpose;
use crate::physics::run::Run;
use crate::physics::{Error, Physics, Solved};

/// Each linear program takes time as the cube of the ports, and there is one for each line at least.
const MOST_PORTS: usize = 200;

/// Bounds on a weighted sum of the ports' values.
#[derive(Debug, Clone, PartialEq)]
pub struct Facet {
    weights: Vec<f64>,
    bounds: [f64; 2],
    arc: Option<ArcId>,
    lost: Option<ArcId>,
    is_angle: bool,
}

impl Facet {
    /// For each port. For a line, it is what the line carries of a unit through the port that its island's reference takes up.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The least sum. It is `-inf` where the other rows imply it.
    pub fn min(&self) -> f64 {
        self.bounds[0]
    }

    /// The greatest sum. It is `inf` where the other rows imply it.
    pub fn max(&self) -> f64 {
        self.bounds[1]
    }

    /// The line or the port whose bounds these are. An island's balance has none.
    pub fn arc(&self) -> Option<ArcId> {
        self.arc
    }

    /// The line after whose loss they hold.
    pub fn lost(&self) -> Option<ArcId> {
        self.lost
    }

    /// Whether the line's limit on its angle gives one of them.
    pub fn is_angle(&self) -> bool {
        self.is_angle
    }
}

impl Physics<'_> {
    /// All the values that the ports can take together, as rows of which none is redundant. Balances come first, and the others in
    /// the order of their arcs. A row that cuts off less than about 1e-8 of a typical rating counts as redundant.
    ///
    /// # Errors
    /// If the ports' values do not decide the flows, there are more than 200 ports, and as for [every question](Physics).
    pub fn facets(&self) -> Solved<Vec<Facet>> {
        let _span = debug_span!("facets").entered();
        if self.network.ports().len() > MOST_PORTS {
            return Err(Error::Setting("facets are found for at most 200 ports"));
        }
        self.ask_securely(Purpose::Flows, |mut run| {
            run.require_no_choice()?;
            let intact = Security::default().losses([]).monitor([]);
            let watch = run.watch(self.security.unwrap_or(&intact))?;
            run.require_flows(&watch, run.dispatch.model().ratings())?;
            run.solve()?;
            let rows = run.domain(&watch).map_err(|error| run.refusal(&error))?;
            let mut facets: Vec<Facet> =
                rows.into_iter().map(|row| run.facet(&watch, row)).collect();
            facets.sort_by_key(|facet| (facet.arc, facet.lost));
            Ok(facets)
        })
    }
}

/// The number of a given row that is an island's balance. The others are known by their ports' arcs.
const BALANCE: usize = usize::MAX;

impl Run<'_> {
    fn require_no_choice(&self) -> Result<(), Error> {
        let (layout, network) = (self.layout, self.layout.network());
        if let Some(&(edge, _)) = layout.capacities.first() {
            return Err(
                self.fault(edge, "is a node's capacity, which no row over the ports can stand for")
            );
        }
        let is_free = |&edge: &usize| {
            self.bounds[edge][0] < self.bounds[edge][1] && !layout.edges[edge].pieces().is_empty()
        };
        for edge in (0..self.bounds.len()).filter(is_free) {
            let fault = match (edge < network.arc_count()).then(|| network.arc(ArcId::new(edge))) {
                None => {
                    "is free, so the flows do not follow from the ports' values: fix it, or make it a port"
                }
                Some(arc) if arc.port().is_some() => continue,
                Some(arc) if arc.is_added() => {
                    "lets a group share its value freely, so the flows do not follow from the ports' values: give keys"
                }
                Some(_) => {
                    "is controllable, so the flows do not follow from the ports' values: fix it, or close it"
                }
            };
            return Err(self.fault(edge, fault));
        }
        Ok(())
    }

    fn domain(&self, watch: &Watch) -> Result<Vec<Row>, portflow_power::Error> {
        let (layout, model, grid) = (self.layout, self.dispatch.model(), watch.outages.grid());
        let ports: Vec<usize> = layout.network().ports().map(|it| it.arc().id().index()).collect();
        let references = self.references(grid);
        let balanced = |values: &[f64]| {
            let mut injections = self.injections(values);
            let amounts = balance(grid, &references, &mut injections);
            (injections, amounts)
        };
        let mut constants: Vec<f64> = model.units().iter().map(|unit| unit.lower).collect();
        let pattern = |&edge: &usize| {
            let mut values = vec![0.0; constants.len()];
            for unit in layout.edges[edge].pieces() {
                (values[unit], constants[unit]) = (1.0, 0.0);
            }
            balanced(&values)
        };
        let (patterns, taken): (Vec<_>, Vec<_>) = ports.iter().map(pattern).unzip();
        let (fixed, lacking) = balanced(&constants);

        let balances = lacking.into_iter().enumerate().map(|(island, lacking)| {
            Row::given(BALANCE, taken.iter().map(|it| 0.0 - it[island]).collect(), [lacking; 2])
        });
        let own = ports.iter().map(|&edge| {
            let weights = ports.iter().map(|&other| f64::from(u8::from(other == edge)));
            Row::given(edge, weights.collect(), self.bounds[edge])
        });
        let settings = &layout.physics.solver.settings;
        settings.expect(watch.outages.meshed().len() as u64);
        let (given, bounds) =
            (balances.chain(own).collect(), [model.ratings(), &watch.ratings[..]]);
        watch
            .outages
            .facets(&fixed, &patterns, given, bounds, &self.stop, &|it| settings.advance(it as u64))
    }

    fn facet(&self, watch: &Watch, row: Row) -> Facet {
        let (mut arc, mut lost, mut is_angle) = (None, None, false);
        match row.source {
            FacetSource::Line(line, outage) => {
                (arc, lost) = (Some(watch.arcs[line]), outage.map(|it| watch.arcs[it.line]));
                let (held, stated) =
                    (self.dispatch.model().ratings()[line], self.bounds[watch.arcs[line].index()]);
                is_angle = lost.is_none()
                    && (0..2).any(|it| row.bounds[it].is_finite() && held[it] != stated[it]);
            }
            FacetSource::Given(edge) if edge != BALANCE => arc = Some(ArcId::new(edge)),
            _ => {}
        }
        Facet { weights: row.weights, bounds: row.bounds, arc, lost, is_angle }
    }
}

//! The report and its limits.

use portflow::paper::PaperPlan;
use portflow::{Engine, Network, Routing, Solver, Witness};

use crate::declared::Declared;
use crate::drawing::Drawing;
use crate::marks::Marks;
use crate::page::Traffic;
use crate::{Subject, page, picture};

const MAX_NODES: usize = 50_000;
const MAX_ARCS: usize = 150_000;

/// Why a report was refused.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// The network has more than 50,000 nodes or 150,000 arcs.
    #[error(
        "a report can draw {MAX_NODES} nodes and {MAX_ARCS} arcs, and this network has {nodes} and \
         {arcs}: reduce it, or split it into parts"
    )]
    #[non_exhaustive]
    TooLarge {
        /// How many nodes it has.
        nodes: usize,
        /// How many arcs it has, ports included.
        arcs: usize,
    },
    /// The report has nothing to show on this subject.
    #[error("there is nothing to show: {}", .0.lack())]
    NothingOn(Subject),
    /// The routing is that of another network.
    #[error("the routes were found for another network")]
    OtherNetwork,
    /// The solver refused a question.
    #[error(transparent)]
    Solver(#[from] portflow::Error),
}

/// A network, laid out and marked with the answer on one [`Subject`]. At first that is its greatest flow, or the proof that
/// it has no flow.
#[derive(Debug, Clone)]
pub struct Report<'a> {
    pub(crate) solver: Solver,
    pub(crate) network: Declared<'a>,
    pub(crate) title: String,
    pub(crate) drawing: Drawing,
    pub(crate) subject: Subject,
    pub(crate) marks: Marks,
    witness: Option<Witness>,
    pub(crate) traffic: Option<Traffic>,
    pub(crate) plan: Option<PaperPlan>,
}

impl<'a> Report<'a> {
    /// Finds one maximum flow and lays the network out.
    ///
    /// If most nodes have positions they are used, with y upwards. Otherwise a planar network of up to 600 nodes and
    /// ports is drawn without crossings, and any other in nearly linear time.
    ///
    /// # Errors
    /// If the network is [too large](ReportError::TooLarge), or the solver's engine cannot run on it. An infeasible
    /// network is no error: see [`witness`](Self::witness).
    pub fn new(solver: &Solver, network: &'a Network, title: &str) -> Result<Self, ReportError> {
        let network = drawable(network)?;
        let marks = Marks::of_greatest_flow(solver, network)?;
        let plan = (solver.chosen_engine() == Engine::Paper).then(|| PaperPlan::new(network.whole));
        let plan = plan.transpose().map_err(portflow::Error::from)?;
        let drawing = Drawing::new(network, plan.as_ref().map(PaperPlan::embedding));
        Ok(Self {
            solver: solver.clone(),
            network,
            title: title.to_owned(),
            drawing,
            subject: Subject::Flow,
            witness: marks.witness.clone(),
            marks,
            traffic: None,
            plan,
        })
    }

    /// Lays the network out, and colours each arc by how full these routes make it. Routing leaves ports and supplies out,
    /// so [`Subject::Traffic`] is this report's only subject.
    ///
    /// # Errors
    /// If the network is [too large](ReportError::TooLarge), or is plainly not the one that was routed.
    pub fn of_routing(
        network: &'a Network,
        routing: &Routing,
        title: &str,
    ) -> Result<Self, ReportError> {
        let network = drawable(network)?;
        let loading = routing.loading();
        let ends = routing.demands().iter().map(|demand| demand.to());
        let mut nodes = ends.chain(loading.nodes().map(|(node, _)| node));
        if loading.arcs().len() != network.arc_count()
            || nodes.any(|node| node.index() >= network.node_count())
        {
            return Err(ReportError::OtherNetwork);
        }
        Ok(Self {
            solver: Solver::new(),
            network,
            title: title.to_owned(),
            drawing: Drawing::new(network, None),
            subject: Subject::Traffic,
            marks: Marks::of_routing(routing),
            witness: None,
            traffic: Some(Traffic::new(routing)),
            plan: None,
        })
    }

    /// Marks the picture with the answer on another subject, and has the page open on it.
    ///
    /// # Errors
    /// If the report [has nothing](ReportError::NothingOn) on that subject, or the solver refuses the question.
    pub fn showing(mut self, subject: Subject) -> Result<Self, ReportError> {
        if subject == self.subject {
            return Ok(self);
        }
        let Self { solver, network, .. } = &self;
        self.marks = match Some(subject).filter(|&subject| self.covers(subject)) {
            Some(Subject::Flow) => Marks::of_greatest_flow(solver, *network)?,
            Some(Subject::Demand) => Marks::of_demand(solver, *network)?,
            Some(Subject::Prices) => Marks::of_prices(solver, *network)?.0,
            _ => return Err(ReportError::NothingOn(subject)),
        };
        Ok(Self { subject, ..self })
    }

    /// Whether the network raises this question, and so whether it [can be shown](Self::showing).
    pub fn covers(&self, subject: Subject) -> bool {
        match subject {
            Subject::Traffic => self.traffic.is_some(),
            _ if self.traffic.is_some() => false,
            Subject::Flow => true,
            Subject::Demand => portflow::has_demand(self.network.whole),
            Subject::Prices => self.network.whole.has_costs(),
        }
    }

    /// The proof that the network has no feasible flow, if it has none. The report then shows it in place of a flow.
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// The whole report, as one page that makes no request, with a tab for each subject that it [covers](Self::covers).
    /// With [`Engine::Paper`] it also has the peelings and the reassembly.
    ///
    /// Each call finds the types, their cuts and the outages. The larger the network, the fewer of them the page holds,
    /// and it says what it left out.
    ///
    /// # Errors
    /// If the solver refuses one of those questions.
    pub fn to_html(&self) -> Result<String, ReportError> {
        Ok(page::html(self)?)
    }

    /// The picture and its legend, with a background of its own and no scripts.
    pub fn to_svg(&self) -> String {
        picture::Svg(self).to_string()
    }

    /// The picture for Graphviz, with each node pinned to its place.
    pub fn to_dot(&self) -> String {
        picture::Dot(self).to_string()
    }
}

fn drawable(network: &Network) -> Result<Declared<'_>, ReportError> {
    let network = Declared::new(network);
    let (nodes, arcs) = (network.node_count(), network.arc_count());
    if nodes > MAX_NODES || arcs > MAX_ARCS {
        return Err(ReportError::TooLarge { nodes, arcs });
    }
    Ok(network)
}

//! The report and its limits.

use portflow::paper::PaperPlan;
use portflow::{Engine, Network, Routing, Solver, Witness};
use portflow_ask::{Answer, Model};

use crate::asking::Asking;
use crate::declared::Declared;
use crate::drawing::Drawing;
use crate::marks::Marks;
use crate::tabs::{self, Tab};
use crate::text::printable;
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
    /// The solver refused a question under physics.
    #[error(transparent)]
    Physics(portflow::physics::Error),
    /// The answer is of a kind that has no map.
    #[error("this answer has nothing to show on a map")]
    NoMap,
    /// A guarantee was asked of a report that is not of a network under the transport model.
    #[error("guarantees are exact, so they need a report of a network without physics")]
    NoGuarantee,
}

impl From<portflow::physics::Error> for ReportError {
    fn from(error: portflow::physics::Error) -> Self {
        match error {
            portflow::physics::Error::Solver(error) => Self::Solver(error),
            error => Self::Physics(error),
        }
    }
}

/// A network, laid out and marked with the answer on one [`Subject`]. At first that is its greatest flow, or the proof that
/// it has no flow.
#[derive(Debug, Clone)]
pub struct Report<'a> {
    pub(crate) asking: Asking,
    pub(crate) network: Declared<'a>,
    pub(crate) title: String,
    scenario: String,
    pub(crate) model: Model,
    pub(crate) warnings: Vec<String>,
    pub(crate) drawing: Drawing,
    /// The id of the tab whose marks these are.
    pub(crate) opening: &'static str,
    pub(crate) marks: Marks,
    /// The marks of the greatest flow, unless the report is of one answer and asks nothing of its own.
    pub(crate) flow: Option<Marks>,
    /// The tabs of the answers that it was given.
    pub(crate) given: Vec<Tab>,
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
        Self::of_network(solver, network, title, false)
    }

    /// The same, where flows follow reactances and efficiencies.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if [physics](portflow::physics) refuses the network.
    pub fn with_physics(
        solver: &Solver,
        network: &'a Network,
        title: &str,
    ) -> Result<Self, ReportError> {
        Self::of_network(solver, network, title, portflow::physics::applies(network))
    }

    fn of_network(
        solver: &Solver,
        whole: &'a Network,
        title: &str,
        physics: bool,
    ) -> Result<Self, ReportError> {
        let (network, asking) = (drawable(whole)?, Asking::new(solver, physics));
        let marks = tabs::flow::overview(&Asking { solver: solver.clone(), physics }, network)?;
        let plan = (solver.chosen_engine() == Engine::Paper).then(|| PaperPlan::new(whole));
        let plan = plan.transpose().map_err(portflow::Error::from)?;
        Ok(Self {
            asking,
            network,
            title: title.to_owned(),
            scenario: String::new(),
            model: Model::of_page(whole, false, physics),
            warnings: Vec::new(),
            drawing: Drawing::new(network, plan.as_ref().map(PaperPlan::embedding)),
            opening: Subject::Flow.id(),
            flow: Some(marks.clone()),
            marks,
            given: Vec::new(),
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
        let (marks, tab) = tabs::traffic::of_routing(network, routing);
        let (asking, model) =
            (Asking::new(&Solver::new(), false), Model::of_page(network.whole, true, false));
        Ok(Self::of_tabs(asking, network, title, model, (marks, vec![tab])))
    }

    /// Draws one answer of the question layer, with its rankings: a flow, who goes short, prices, a series of steps, traffic,
    /// a screening, a domain, a risk or what to build. The solver finds what a picture needs and the answer lacks.
    ///
    /// # Errors
    /// If the answer [has no map](ReportError::NoMap), or its network is [too large](ReportError::TooLarge).
    pub fn of_answer(
        solver: &Solver,
        answer: &'a Answer,
        title: &str,
    ) -> Result<Self, ReportError> {
        let network = drawable(answer.network().ok_or(ReportError::NoMap)?)?;
        let physics = answer.model().has_physics() && portflow::physics::applies(network.whole);
        let asking = Asking::new(solver, physics);
        let tabs = tabs::of_answer(&asking, network, answer)?;
        let report = Self::of_tabs(asking, network, title, answer.model().clone(), tabs);
        Ok(Self { warnings: answer.warnings().to_vec(), ..report })
    }

    fn of_tabs(
        asking: Asking,
        network: Declared<'a>,
        title: &str,
        model: Model,
        (marks, given): (Marks, Vec<Tab>),
    ) -> Self {
        Self {
            asking,
            network,
            title: title.to_owned(),
            scenario: String::new(),
            model,
            warnings: Vec::new(),
            drawing: Drawing::new(network, None),
            opening: given[0].id,
            marks,
            flow: None,
            given,
            plan: None,
        }
    }

    /// Marks the picture with the answer on another subject, and has the page open on it.
    ///
    /// # Errors
    /// If the report [has nothing](ReportError::NothingOn) on that subject, or the solver refuses the question.
    pub fn showing(self, subject: Subject) -> Result<Self, ReportError> {
        if subject.id() == self.opening {
            return Ok(self);
        }
        let Self { asking, network, .. } = &self;
        let marks = match (subject, self.flow.as_ref().filter(|_| self.covers(subject))) {
            (Subject::Flow, Some(flow)) => flow.clone(),
            (Subject::Demand, Some(_)) => asking.demand(*network)?.0,
            (Subject::Prices, Some(_)) => asking.prices(*network)?.0,
            (Subject::Loadings, Some(_)) => asking.prices(*network)?.0.as_loadings(*network),
            _ => return Err(ReportError::NothingOn(subject)),
        };
        Ok(Self { opening: subject.id(), marks, ..self })
    }

    /// Adds what the ports can still carry whichever `losses` arcs are lost, and shows the worst such losses.
    ///
    /// # Errors
    /// If the report is [not of the transport model](ReportError::NoGuarantee), or the solver refuses the question.
    pub fn surviving(mut self, losses: usize) -> Result<Self, ReportError> {
        if self.flow.is_none() || self.asking.physics {
            return Err(ReportError::NoGuarantee);
        }
        let (marks, tab) = tabs::guarantee::find(&self.asking, self.network, losses)?;
        (self.opening, self.marks, self.given) = (tab.id, marks, vec![tab]);
        Ok(self)
    }

    /// States how the network differs from its files, such as `Without the tie`. The line under the title starts with it.
    #[must_use]
    pub fn scenario(self, scenario: &str) -> Self {
        Self { scenario: printable(scenario), ..self }
    }

    /// Whether the network raises this question, and so whether it [can be shown](Self::showing).
    pub fn covers(&self, subject: Subject) -> bool {
        match subject {
            _ if self.flow.is_none() => subject.id() == self.opening,
            Subject::Flow => true,
            Subject::Demand => portflow::has_demand(self.network.whole),
            Subject::Prices => self.network.whole.has_costs(),
            Subject::Loadings => self.asking.physics && self.network.whole.has_costs(),
            Subject::Traffic => false,
        }
    }

    /// The proof that the network has no feasible flow, if it has none. The report then shows it in place of a flow. Under
    /// physics the proof is of another kind: see [`is_feasible`](Self::is_feasible).
    pub fn witness(&self) -> Option<&Witness> {
        self.flow.as_ref()?.witness.as_ref()
    }

    /// Whether the network has a feasible flow under the report's model, and after the losses that it shows.
    pub fn is_feasible(&self) -> bool {
        self.flow.iter().chain([&self.marks]).all(|marks| !marks.is_infeasible())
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
        page::html(self)
    }

    /// The picture and its legend, with a background of its own and no scripts.
    pub fn to_svg(&self) -> String {
        picture::Svg(self).to_string()
    }

    /// The picture for Graphviz, with each node pinned to its place.
    pub fn to_dot(&self) -> String {
        picture::Dot(self).to_string()
    }

    /// Whether travel times rise with the load, so that a capacity is no limit.
    pub(crate) fn has_congestion(&self) -> bool {
        self.opening == tabs::traffic::ROADS
    }

    /// The scenario and the model, in one line.
    pub(crate) fn context(&self) -> String {
        let model = match self.asking.physics {
            _ if self.has_congestion() => "Travel times rise with the load",
            true if self.network.whole.has_field(portflow::Field::Reactance) => "DC power flow",
            true => "Flow with losses",
            false => "Transport model",
        };
        let left_out = printable(&self.model.left_out().join(", "));
        let left_out = if left_out.is_empty() { left_out } else { format!("Left out: {left_out}") };
        let pieces = [&self.scenario, model, &left_out];
        Vec::from_iter(pieces.into_iter().filter(|piece| !piece.is_empty())).join(" · ")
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

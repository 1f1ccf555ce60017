//! The marks of a flow that serves all the demand that it can.

use portflow::{Amount, Arc, Service, Shortfall, Unmet};
use portflow_ask::text::{Ledger, figure};

use super::{Account, Disc, Discs, Marks, Proof, Reason};
use crate::declared::Declared;

pub(crate) struct Served {
    pub(crate) totals: Shortfall,
    /// Worst first.
    pub(crate) short: Vec<Unmet>,
    /// Whether no arc holds anything back from those that go short.
    pub(crate) lacks_production: bool,
}

impl Served {
    pub(super) fn new(totals: &Shortfall, short: &[Unmet], lacks_production: bool) -> Self {
        let mut short = short.to_vec();
        short.sort_by(|a, b| b.missing().cmp(a.missing()));
        Self { totals: totals.clone(), short, lacks_production }
    }

    pub(super) fn without_causes(&self) -> &'static str {
        match self.totals.unserved().is_zero() {
            true => "The loads are those of one flow that serves everyone.",
            false => {
                "No arc holds anything back: too little is produced within reach of those that go short."
            }
        }
    }
}

impl Marks {
    pub(crate) fn of_service(network: Declared<'_>, service: &Service) -> (Self, Served) {
        let (cut, flows) = (service.cut(), service.arcs());
        let side = cut.nodes().iter().map(|&node| network.index(node));
        let is_full = |arc: Arc<'_>| &flows[arc.id().index()] == arc.bounds().upper();
        // An output that takes what it can get is a victim, and no cause.
        let is_served = |arc: Arc<'_>| arc.to().is_none() && !flows[arc.id().index()].is_negative();
        let blamed = cut.arcs().iter().copied().filter(|&arc| !is_served(network.whole.arc(arc)));
        let proof = Proof::new(network, Reason::Shortage, side, &Vec::from_iter(blamed), is_full);
        let mut marks = Self { flows: flows.to_vec(), proof, ..Self::default() };

        let ledger = Ledger::of_shortage(network.whole, service);
        let lacks_production = marks.proof.arcs.is_empty() && marks.proof.full_nodes.is_empty();
        let served = Served::new(service.shortfall(), service.short(), lacks_production);
        let (needed, total) = (figure(service.demand_behind_cut()), ledger.total());
        let opening = format!("The short side needs {needed} and can get {}, from", figure(&total));
        marks.account = match Account::of_ledger(network, &marks, opening, &ledger, &total) {
            _ if cut.nodes().is_empty() => Account::default().closing(served.without_causes()),
            account => account
                .or_else(&format!("The short side needs {needed}, and no open arc leads in.")),
        };
        (marks.short_of(service.shortfall(), service.short(), service.stranded()), served)
    }

    pub(super) fn short_of(self, totals: &Shortfall, short: &[Unmet], stranded: &[Unmet]) -> Self {
        let discs = |(kind, unmet): (Disc, &[Unmet])| {
            Discs::new(kind, unmet.iter().map(|unmet| (unmet.node(), unmet.missing().clone())))
        };
        let mut discs = [(Disc::Stranded, stranded), (Disc::Unserved, short)].map(discs);
        let most = discs[0].most.max(discs[1].most);
        discs.iter_mut().for_each(|discs| discs.most = most);
        let caption = shortage(totals.demand(), totals.unserved(), totals.stranded());
        Self { caption, discs: discs.into(), ..self }
    }
}

/// `Unserved: 4 of a demand of 82`.
pub(crate) fn shortage(demand: &Amount, unserved: &Amount, stranded: &Amount) -> String {
    let served = match unserved.is_zero() {
        true => format!("The whole demand of {} is served", figure(demand)),
        false => format!("Unserved: {} of a demand of {}", figure(unserved), figure(demand)),
    };
    match stranded.is_zero() {
        true => served,
        false => format!("{served}; {} of production is stranded", figure(stranded)),
    }
}

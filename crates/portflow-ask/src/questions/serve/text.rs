//! Who goes short, as a person reads it.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Amount, Growth, Network, Service, Shortfall};

use super::ServeResult;
use crate::questions::Details;
use crate::questions::prelude::*;
use crate::text::ledger::Ledger;
use crate::text::{counted, exact_if_short, node_listing, node_name, number, own_nodes, percent};

/// `15 of a demand of 120 (12.5%)`.
pub(crate) fn share_of_demand(unserved: &Amount, demand: &Amount) -> String {
    let text = format!("{} of a demand of {}", exact_if_short(unserved), exact_if_short(demand));
    match unserved.checked_div(demand).filter(Amount::is_positive) {
        Some(share) => format!("{text} ({})", percent(&share)),
        None => text,
    }
}

/// `15 unserved`, and what is stranded if anything is.
pub(crate) fn missing(totals: &Shortfall) -> String {
    let unserved = format!("{} unserved", exact_if_short(totals.unserved()));
    if totals.stranded().is_zero() {
        return unserved;
    }
    format!("{unserved}, {} stranded", exact_if_short(totals.stranded()))
}

pub(super) struct Served {
    pub(super) network: Arc<Network>,
    pub(super) service: Service,
    /// Whether it was asked for, and whether any factor works.
    pub(super) growth: Option<Option<Growth>>,
    pub(super) details: Details,
}

impl Served {
    fn write_growth(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (network, Some(growth)) = (&self.network, &self.growth) else { return Ok(()) };
        let Some(growth) = growth else {
            return writeln!(page, "growth: no one factor suits all demands and the other bounds");
        };
        let (exact, near) = (exact_if_short(growth.factor()), number(growth.factor()));
        write!(page, "growth: {}", if exact == near { near } else { format!("{exact} ({near})") })?;
        let Some(cut) = growth.cut() else {
            let is_bounded = growth.factor().is_finite();
            return writeln!(
                page,
                "{}",
                if is_bounded { ", set by a port's own bound" } else { "" }
            );
        };
        let ledger = Ledger::of_bounds(network, cut, false);
        let place = match own_nodes(network, cut.nodes())[..] {
            [node] => node_name(network, node),
            ref nodes => counted(nodes.len(), "node"),
        };
        if ledger.is_empty() && growth.factor().is_zero() {
            writeln!(page, ", since nothing can reach {place}")
        } else if ledger.is_empty() {
            writeln!(page, ", set by what can be put in at {place}")
        } else {
            writeln!(page, ", set by what can reach {place} over {}", ledger.line(page.rows))
        }
    }

    fn write_cut(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (network, service) = (&self.network, &self.service);
        if service.cut().nodes().is_empty() {
            return Ok(());
        }
        let ledger = Ledger::of_shortage(network, service);
        writeln!(
            page,
            "\nshort side: {}",
            node_listing(network, service.cut().nodes(), page.rows)
        )?;
        write!(page, "it needs {} and can get ", exact_if_short(service.demand_behind_cut()))?;
        if ledger.is_empty() {
            return writeln!(page, "nothing: no open arc leads in");
        }
        writeln!(page, "{}: {}", exact_if_short(&ledger.total()), ledger.line(page.rows))
    }
}

impl Found for Served {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (service, totals) = (&self.service, self.service.shortfall());
        writeln!(page, "unserved: {}", share_of_demand(totals.unserved(), totals.demand()))?;
        if !totals.stranded().is_zero() {
            writeln!(page, "stranded: {} of forced production", exact_if_short(totals.stranded()))?;
        }
        self.write_growth(page)?;
        let unmets = super::Unmets::new(&self.network, service.short(), service.stranded());
        unmets.write(page, "who goes short", service.short(), exact_if_short)?;
        self.write_cut(page)?;
        unmets.write(page, "what is stranded", service.stranded(), exact_if_short)?;
        self.details.text(page, &self.network)
    }

    fn result(&self) -> impl Forms {
        let result = ServeResult::new(&self.network, &self.service);
        let result = self.growth.iter().fold(result, |it, growth| it.with_growth(growth.as_ref()));
        result.with_paths(self.details.paths.as_ref()).with_measures(self.details.measures.as_ref())
    }

    fn value(&self) -> Option<&Amount> {
        Some(self.service.shortfall().unserved())
    }

    fn flows(&self) -> Option<&[Amount]> {
        Some(self.service.arcs())
    }

    fn inner(&self) -> &dyn Any {
        &self.service
    }
}

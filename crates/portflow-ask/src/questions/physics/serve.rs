//! Who goes short.

use std::any::Any;
use std::io::{self, Write};

use portflow::physics::{Optimum, Service, rounded};
use portflow::{Amount, Scenario, Shortfall};
use portflow_formats::WriteError;
use serde::{Serialize, Serializer};

use super::limits::{self, Limits};
use super::state::State;
use super::{Floats, figure, share_of_demand};
use crate::json::pieces::Number;
use crate::questions::prelude::*;
use crate::questions::scenarios::Scenarios;
use crate::questions::serve::{Each, Totals, Unmets};
use crate::request::Serve;
use crate::security::Rules;
use crate::text::listing;

pub(in crate::questions) fn answer(
    request: &Serve,
    asker: &Asker,
    scenarios: Scenarios,
    is_many: bool,
    rules: &Rules,
) -> Asked<Answer> {
    let Scenarios { network, each, names, .. } = scenarios;
    let mut floats = Floats::new(asker, &network).under(rules)?;
    if !is_many {
        let service = floats.found(floats.physics().serve(&each[0]))?;
        let growth =
            request.growth.then(|| floats.found(floats.physics().growth(&each[0]))).transpose()?;
        let state =
            State::new(&network, service.optimum().clone(), request.paths, request.measures);
        let is_served = service.shortfall().unserved().is_zero();
        return Ok(floats.finish(Answer::new(Served { service, growth, state }).yes_if(is_served)));
    }
    let rows = floats.found(floats.physics().serve_batch(&each))?;
    let totals: Vec<Option<Shortfall>> =
        rows.into_iter().map(|row| row.into_result().ok()).collect();
    let grown = |(scenario, totals): (&Scenario, &Option<Shortfall>)| match totals {
        Some(_) => Ok(floats.found(floats.physics().growth(scenario))?.as_ref().map(factor)),
        None => Ok(None),
    };
    let growth = request
        .growth
        .then(|| each.iter().zip(&totals).map(grown).collect::<Asked<_>>())
        .transpose()?;
    let is_served = totals.iter().all(|row| row.as_ref().is_some_and(|it| it.unserved().is_zero()));
    Ok(floats.finish(Answer::new(Each { names, totals, growth }).yes_if(is_served)))
}

fn factor(growth: &Optimum) -> Amount {
    rounded(growth.value(), 1.0)
}

struct Served {
    service: Service,
    /// Whether it was asked for, and whether any factor works.
    growth: Option<Option<Optimum>>,
    state: State,
}

impl Served {
    fn unmets(&self) -> Unmets<'_> {
        Unmets::new(&self.state.network, self.service.short(), self.service.stranded())
    }

    fn write_growth(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (network, Some(growth)) = (&self.state.network, &self.growth) else { return Ok(()) };
        let Some(growth) = growth else {
            return writeln!(page, "growth: no one factor suits all demands and the other bounds");
        };
        let arcs = growth.limits().iter().filter(|limit| limit.arc().is_some());
        let names: Vec<String> = arcs
            .map(|limit| limits::name(network, &[], limit).replacen(", at", " at", 1))
            .collect();
        let cause = match &names[..] {
            [] if growth.limits().is_empty() => String::new(),
            [] => ", set by what the supplies can put in".to_owned(),
            _ => format!(", set by {}", listing(names, page.rows.min(6))),
        };
        writeln!(page, "growth: {}{cause}", figure(&factor(growth)))
    }
}

impl Found for Served {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (service, totals, unmets) = (&self.service, self.service.shortfall(), self.unmets());
        writeln!(page, "unserved: {}", share_of_demand(totals.unserved(), totals.demand()))?;
        if !totals.stranded().is_zero() {
            writeln!(page, "stranded: {} of forced production", figure(totals.stranded()))?;
        }
        self.write_growth(page)?;
        unmets.write(page, "who goes short", service.short(), figure)?;
        limits::write(
            page,
            "limits, with what a unit more would serve",
            &self.state.network,
            service.optimum().limits(),
        )?;
        unmets.write(page, "what is stranded", service.stranded(), figure)?;
        self.state.details.text(page, &self.state.network)
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn value(&self) -> Option<&Amount> {
        Some(self.service.shortfall().unserved())
    }

    fn flows(&self) -> Option<&[Amount]> {
        Some(&self.state.flows)
    }

    fn inner(&self) -> &dyn Any {
        &self.service
    }
}

impl Forms for &Served {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        self.unmets().table(output)
    }

    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let mut map = self.state.map("weight");
        self.unmets().add_to(&mut map);
        map.write(output)
    }
}

impl Serialize for Served {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a, U, T> {
            feasible: bool,
            #[serde(flatten)]
            totals: Totals,
            bound: Number,
            #[serde(skip_serializing_if = "Option::is_none")]
            growth: Option<Option<Number>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            growth_limits: Option<Vec<limits::OfArc>>,
            #[serde(flatten)]
            unmets: U,
            #[serde(flatten)]
            limits: Limits<'a>,
            #[serde(flatten)]
            state: T,
        }
        let (network, best, unmets) = (&self.state.network, self.service.optimum(), self.unmets());
        let growth = self.growth.as_ref().map(Option::as_ref);
        let all = All {
            feasible: true,
            totals: self.service.shortfall().into(),
            bound: Number(rounded(best.bound().max(0.0), best.state().size())),
            growth: growth.map(|growth| growth.map(factor).map(Number)),
            growth_limits: growth
                .flatten()
                .map(|growth| Limits::new(network, growth.limits()).limits),
            unmets: unmets.json(),
            limits: Limits::new(network, best.limits()),
            state: self.state.json(),
        };
        all.serialize(serializer)
    }
}

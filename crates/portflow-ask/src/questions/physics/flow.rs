//! The greatest or the least flow.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::physics::rounded;
use portflow::{Amount, Direction, FlowQuery, Interval, Network, PortSet, port_labels};
use portflow_formats::{Cell, TableWriter, WriteError};
use serde::{Serialize, Serializer};

use super::limits::{self, Limits};
use super::state::{State, endless, endless_names};
use super::{Floats, figure, range};
use crate::json::pieces::{Number, Range};
use crate::questions::prelude::*;
use crate::request::Flow;
use crate::security::Rules;

pub(crate) fn answer(
    request: &Flow,
    asker: &Asker,
    network: &Arc<Network>,
    rules: &Rules,
) -> Asked<Answer> {
    if request.cuts.is_some() || request.largest_cut {
        return refuse(asker.spelt("with [physics] there are limits in place of cuts: leave out [all_cuts] and [largest_cut]"));
    }
    let (ports, mut floats) = (port_labels(network), Floats::new(asker, network).under(rules)?);
    let inputs =
        ports.iter().filter(|port| port.direction() == Direction::In).map(|port| port.name());
    let through =
        request.through.as_ref().map_or_else(|| inputs.collect(), |names| names.among(&ports));
    let (set, at) = (PortSet::named(&ports, &through)?, request.at.among(&ports)?);
    let range =
        floats.found(floats.physics().types(&[set], &at))?.pop().filter(|_| !through.is_empty());
    let query = if request.minimum { FlowQuery::minimum() } else { FlowQuery::maximum() };
    let best = floats.found(floats.physics().flow(&query.through(through).at(at)))?;
    let bound = rounded(best.bound(), best.state().size());
    let state =
        (!request.value_only).then(|| State::new(network, best, request.paths, request.measures));
    Ok(floats.finish(Answer::new(Best { range, bound, is_maximum: !request.minimum, state })))
}

struct Best {
    /// There is none without a port to optimise.
    range: Option<Interval>,
    bound: Amount,
    is_maximum: bool,
    state: Option<State>,
}

impl Best {
    fn finite_state(&self) -> Option<&State> {
        self.state.as_ref().filter(|state| state.optimum.value().is_finite())
    }
}

impl Found for Best {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        match self.range.as_ref().zip(self.value()) {
            None => writeln!(page, "feasible, with no `in` port to optimise")?,
            Some((all, value)) => {
                let end = if self.is_maximum { "maximum" } else { "minimum" };
                writeln!(page, "flow: {}\n{end}: {}", range(all), figure(value))?;
            }
        }
        let Some(state @ State { network, optimum, .. }) = &self.state else { return Ok(()) };
        if optimum.value().is_infinite() {
            return writeln!(
                page,
                "nothing bounds: {}",
                endless_names(network, optimum, page.rows)
            );
        }
        limits::write(
            page,
            "limits, with what a unit more would bring",
            network,
            optimum.limits(),
        )?;
        state.write_loadings(page)
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn value(&self) -> Option<&Amount> {
        self.range.as_ref().map(|range| if self.is_maximum { range.upper() } else { range.lower() })
    }

    fn flows(&self) -> Option<&[Amount]> {
        self.finite_state().map(|state| &state.flows[..])
    }

    fn inner(&self) -> &dyn Any {
        self.state.as_ref().map_or(&(), |state| &state.optimum)
    }
}

impl Forms for &Best {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        if let Some(state) = self.finite_state() {
            return state.table(output, None);
        }
        let mut table = TableWriter::new(output, &["min", "max"])?;
        self.range
            .iter()
            .try_for_each(|it| table.row([it.lower(), it.upper()].map(Cell::Amount)))?;
        table.finish()
    }

    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let refusal =
            || WriteError::refused("a map needs a finite flow on each arc, not only the value");
        self.finite_state().ok_or_else(refusal)?.map("weight").write(output)
    }
}

impl Serialize for Best {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a, T> {
            feasible: bool,
            flow: Option<Range>,
            value: Option<Number>,
            bound: Option<Number>,
            #[serde(flatten)]
            state: Option<T>,
            #[serde(flatten)]
            limits: Option<Limits<'a>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            path: Option<Vec<usize>>,
        }
        let all = All {
            feasible: true,
            flow: self.range.as_ref().map(Range::from),
            value: self.value().map(Number::from),
            bound: self.value().map(|_| Number::from(&self.bound)),
            state: self.finite_state().map(State::json),
            limits: self.finite_state().map(|it| Limits::new(&it.network, it.optimum.limits())),
            path: self.state.as_ref().and_then(|state| endless(&state.optimum)),
        };
        all.serialize(serializer)
    }
}

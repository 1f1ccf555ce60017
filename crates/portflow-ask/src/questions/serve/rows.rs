//! What is served in each of many scenarios, as a person reads it.

use std::any::Any;
use std::cmp::Reverse;
use std::io::{self, Write};

use portflow::{Amount, Shortfall};

use super::{RowName, ServeRowsResult, missing, share_of_demand};
use crate::questions::prelude::*;
use crate::text::{counted, grouped, number, printable};

pub(super) fn is_served(totals: &Option<Shortfall>) -> bool {
    totals.as_ref().is_some_and(|totals| totals.unserved().is_zero())
}

pub(crate) struct Each {
    pub(crate) names: Vec<RowName>,
    pub(crate) totals: Vec<Option<Shortfall>>,
    pub(crate) growth: Option<Vec<Option<Amount>>>,
}

impl Found for Each {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let served = self.totals.iter().filter(|totals| is_served(totals)).count();
        let noun = if matches!(self.names[..], [RowName::Snapshot(_), ..]) {
            "snapshot"
        } else {
            "assignment"
        };
        writeln!(
            page,
            "served in full: {} of {}",
            grouped(served),
            counted(self.names.len(), noun)
        )?;
        let sum = |total: fn(&Shortfall) -> &Amount| self.totals.iter().flatten().map(total).sum();
        let [unserved, demand]: [Amount; 2] = [Shortfall::unserved, Shortfall::demand].map(sum);
        writeln!(page, "unserved in all: {}", share_of_demand(&unserved, &demand))?;
        let factors = self.growth.iter().flatten().zip(&self.names);
        let factors = factors.filter_map(|(factor, name)| Some((factor.as_ref()?, name)));
        if let Some((factor, name)) = factors.min_by_key(|&(factor, _)| factor) {
            writeln!(page, "least growth: {}, in {}", number(factor), printable(name))?;
        }
        let mut worst: Vec<_> = self.names.iter().zip(&self.totals).collect();
        worst.retain(|(_, totals)| {
            !is_served(totals) || totals.as_ref().is_some_and(|it| !it.stranded().is_zero())
        });
        worst.sort_by_key(|&(_, it)| it.as_ref().map(|it| Reverse((it.unserved(), it.stranded()))));
        let line = |(name, totals): (&RowName, &Option<Shortfall>)| match totals {
            Some(totals) => format!("{name} : {}", missing(totals)),
            None => format!("{name} : infeasible, whatever is served"),
        };
        page.section("worst first", worst.into_iter().map(line))
    }

    fn result(&self) -> impl Forms {
        ServeRowsResult::new(&self.names, &self.totals).with_growth(self.growth.as_deref())
    }

    fn inner(&self) -> &dyn Any {
        &self.totals
    }
}

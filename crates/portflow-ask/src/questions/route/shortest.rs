//! Shortest paths, with ties split evenly.

use std::any::Any;
use std::io::{self, Write};
use std::sync::Arc;

use portflow::{Amount, Network, Objective, ShortestPaths};
use portflow_formats::WriteError;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::losses::Studied;
use super::result::{Loads, write_value};
use super::{Aim, Route, text};
use crate::json::flows::MeasuresJson;
use crate::json::pieces::Number;
use crate::questions::prelude::*;
use crate::text::number;

impl Route {
    pub(super) fn shortest(&self, asker: &Asker, part: &Part) -> Asked<Answer> {
        let (network, solver, measure) = (part.links()?, &asker.solver, self.measure(part));
        let query = self.query(asker, part, measure)?;
        let outcome = match self.losses(network)? {
            Some(losses) => {
                solver.shortest_path_losses(network, &query, &losses)?.map(Studied::WithLosses)
            }
            None => solver.shortest_paths(network, &query)?.map(Studied::Intact),
        };
        let studied = self.routed(asker, network, outcome)?;
        let is_yes = self.verdict(asker, &studied, studied.intact().fits())?;
        let advice = "`[objective utilisation]` finds whether other routes would fit";
        let advice = (!studied.intact().fits()).then(|| asker.spelt(advice));
        let found =
            Split { network: network.clone(), studied, measure, is_value_only: self.value_only };
        Ok(Answer::new(found).about(network).yes_if(is_yes).advising(advice))
    }
}

struct Split {
    network: Arc<Network>,
    studied: Studied<ShortestPaths>,
    measure: Objective,
    is_value_only: bool,
}

impl Split {
    fn loads(&self) -> Loads<'_> {
        Loads {
            network: &self.network,
            loading: self.studied.intact().loading(),
            has_lengths: false,
        }
    }
}

impl Found for Split {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (paths, losses) = (self.studied.intact(), self.studied.losses());
        losses.iter().try_for_each(|it| {
            it.write_verdict(page, "shortest paths overload an arc or find no path")
        })?;
        writeln!(
            page,
            "utilisation: {}, on shortest paths by {}",
            number(paths.utilisation()),
            self.measure
        )?;
        writeln!(page, "{}", text::totals(paths.demands().iter()))?;
        text::fit(page, Some(paths.fits()), paths.utilisation())?;
        match losses {
            Some(losses) => losses.write_rows(page, &self.network, "utilisation"),
            None if self.is_value_only => Ok(()),
            None => text::fullest(page, &self.network, paths.loading()),
        }
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn value(&self) -> Option<&Amount> {
        Some(self.studied.intact().utilisation())
    }

    fn inner(&self) -> &dyn Any {
        self.studied.intact()
    }
}

impl Serialize for Split {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (paths, mut fields) = (self.studied.intact(), serializer.serialize_map(None)?);
        fields.serialize_entry("feasible", &true)?;
        fields.serialize_entry("objective", Aim::Shortest.name())?;
        fields.serialize_entry("by", self.measure.name())?;
        fields.serialize_entry("value", &Number::from(paths.utilisation()))?;
        fields.serialize_entry("bound", &Number::from(paths.utilisation()))?;
        fields.serialize_entry("within_gap", &true)?;
        fields.serialize_entry("fits", &paths.fits())?;
        if !self.is_value_only {
            self.loads().serialize_into(&mut fields)?;
        }
        fields.serialize_entry("measures", &MeasuresJson::from(&paths.measures()))?;
        self.studied
            .losses()
            .iter()
            .try_for_each(|it| it.serialize_into(&self.network, &mut fields))?;
        fields.end()
    }
}

impl Forms for &Split {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        match self.studied.losses() {
            Some(losses) => losses.table(&self.network, output),
            None if self.is_value_only => {
                write_value(Aim::Shortest.name(), [self.studied.intact().utilisation(); 2], output)
            }
            None => self.loads().table(output),
        }
    }

    fn map(&self, output: &mut dyn Write) -> Result<(), WriteError> {
        let mut map = self.loads().map(self.studied.intact().demands());
        self.studied.losses().inspect(|losses| losses.mark(&mut map));
        map.write(output)
    }
}

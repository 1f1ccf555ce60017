//! A risk, as a person reads it.

use std::any::Any;
use std::io::{self, Write};

use portflow::{Estimate, Exposure};

use super::Assessed;
use crate::questions::prelude::*;
use crate::text::{counted, estimate, exact_arc_name, grouped, node_name, number};

/// The most lines of each ranking, unless all are asked for.
const TOP: usize = 10;

/// `9.394`, or `9.41 (9.27 to 9.55)`.
pub fn spread(found: Estimate) -> String {
    match found.low() == found.high() {
        true => crate::text::near(found.mean(), 4),
        false => format!(
            "{} ({} to {})",
            estimate(found.mean()),
            estimate(found.low()),
            estimate(found.high())
        ),
    }
}

fn line(name: impl std::fmt::Display, exposure: &Exposure) -> String {
    format!(
        "{name} : {} unserved, in {} h",
        spread(exposure.energy()),
        estimate(exposure.hours().mean())
    )
}

impl Assessed {
    /// The supplies to blame, each by its name and its node.
    pub(super) fn supply_names(&self) -> Vec<(String, &Exposure)> {
        let supplies: Vec<_> = self.network.separate_supplies().collect();
        let name = |at: usize| {
            let node = node_name(&self.network, supplies[at].0);
            supplies[at].1.name().map_or_else(|| node.clone(), |name| format!("{name} at {node}"))
        };
        self.risk.supplies().iter().map(|(at, exposure)| (name(*at), exposure)).collect()
    }
}

impl Found for Assessed {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (risk, network) = (&self.risk, &*self.network);
        let samples = counted(risk.samples() as usize, "sample");
        let method = match (risk.is_enumerated(), risk.samples()) {
            (true, 0) => "summed over all states".to_owned(),
            (true, _) => format!("summed over all states, with days and events from {samples}"),
            (false, _) => format!("from {samples}, with 95% intervals"),
        };
        writeln!(
            page,
            "expected over {} and {} h, {method}:",
            counted(self.steps, "step"),
            number(&self.hours)
        )?;
        writeln!(page, "hours short (LOLH): {}", spread(risk.shortfall_hours()))?;
        writeln!(
            page,
            "energy unserved (EUE): {}, in the unit of flow times hours",
            spread(risk.unserved_energy())
        )?;
        if self.steps > 1 {
            writeln!(page, "days with a shortfall (LOLD): {}", spread(risk.shortfall_days()))?;
            writeln!(
                page,
                "days short at their peak (classical LOLE): {}",
                spread(risk.shortfall_peak_days())
            )?;
            writeln!(
                page,
                "events, each a run of short steps (LOLEv): {}",
                spread(risk.shortfall_events())
            )?;
        }
        let several = |lines: Vec<String>, count: usize| if count > 1 { lines } else { Vec::new() };
        let areas = risk.areas().iter().map(|(area, it)| line(area, it)).collect();
        let nodes =
            risk.nodes().iter().map(|(node, it)| line(node_name(network, *node), it)).collect();
        let arcs = risk
            .arcs()
            .iter()
            .map(|(arc, it)| line(exact_arc_name(network, network.arc(*arc)), it));
        let supplies = self.supply_names().into_iter().map(|(name, it)| line(name, it));
        for (title, mut lines) in [
            ("areas", several(areas, network.node_count())),
            ("nodes", several(nodes, network.node_count())),
            ("supplies to blame, while they are out", supplies.collect()),
            ("arcs to blame, while they are full or out", arcs.collect()),
        ] {
            let count = lines.len();
            lines.truncate(if page.rows < usize::MAX { TOP } else { count });
            let part = if lines.len() < count {
                format!(" (the first {TOP} of {})", grouped(count))
            } else {
                String::new()
            };
            page.section(format_args!("{title}{part}"), lines.into_iter())?;
        }
        Ok(())
    }

    fn result(&self) -> impl Forms {
        self
    }

    fn inner(&self) -> &dyn Any {
        &self.risk
    }
}

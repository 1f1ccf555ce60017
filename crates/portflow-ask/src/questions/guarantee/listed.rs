//! A list of guarantees, in each of its forms.

use std::io::{self, Write};

use portflow::{LostArc, PortLabel};
use portflow_formats::{Cell, TableWriter};
use serde::{Serialize, Serializer};

use super::Whole;
use super::proof::{Proven, ProvenJson};
use crate::json::pieces::List;
use crate::questions::prelude::*;
use crate::text::ledger::Ledger;
use crate::text::{listing, printable};

/// The most sets that one line about a spur names.
const SHOWN: usize = 6;

pub(super) struct Listed {
    pub(super) whole: Whole,
    pub(super) ports: Vec<PortLabel>,
    pub(super) types: Vec<Proven>,
    pub(super) flow: Option<Proven>,
    /// What holds the flow to its `max`.
    pub(super) bottleneck: Ledger,
    pub(super) is_partial: bool,
    /// A list that was asked for is never shortened.
    pub(super) is_asked: bool,
}

impl Listed {
    /// Losses that bring an end to 0, each with the names of the flow and of the ports that they do it to.
    fn zeros(&self) -> Vec<(&[LostArc], Vec<String>)> {
        let sets = self.types.iter().filter(|it| self.is_asked || it.set.len() == 1);
        let sets = sets.map(|it| (it.names(&self.ports).join(" + "), it));
        let flow = self.flow.iter().map(|it| ("the flow".to_owned(), it));
        let mut zeros = std::collections::BTreeMap::<_, Vec<String>>::new();
        for (name, proven) in flow.chain(sets) {
            let ends = [(proven.guarantee.min(), false), (proven.guarantee.max(), true)];
            let ends = ends.into_iter().filter(|(end, _)| end.is_zero());
            for lost in ends.map(|(_, is_max)| proven.lost(is_max)).filter(|it| !it.is_empty()) {
                let names = zeros.entry(lost).or_default();
                names.extend((names.last() != Some(&name)).then(|| name.clone()));
            }
        }
        zeros.into_iter().collect()
    }

    fn write_zeros(&self, page: &mut Page<'_>) -> io::Result<()> {
        let zeros = self.zeros();
        let line = |(lost, names): &(&[LostArc], Vec<String>)| {
            let (what, names) = (self.whole.describe(lost), listing(names, SHOWN));
            match lost {
                [LostArc::Arc { .. } | LostArc::Port { .. }] => {
                    format!(
                        "{what} is a spur with no way round it, so the guarantee is 0 for {names}"
                    )
                }
                _ => {
                    format!("losing {what} leaves no way round, so the guarantee is 0 for {names}")
                }
            }
        };
        page.section("nothing is guaranteed", zeros.iter().map(line))?;
        if zeros.iter().flat_map(|(lost, _)| *lost).any(|it| !matches!(it, LostArc::Within { .. }))
        {
            let advice = page.spelt("[reliable ARC] exempts an arc whose loss you accept");
            writeln!(page, "{advice}")?;
        }
        Ok(())
    }
}

impl Found for Listed {
    fn text(&self, page: &mut Page<'_>) -> io::Result<()> {
        if self.ports.is_empty() {
            return writeln!(page, "feasible {}, with no ports", self.whole.condition());
        }
        writeln!(page, "guaranteed {}", self.whole.condition())?;
        if let Some(flow) = &self.flow {
            writeln!(page, "flow: {}", printable(flow.sentence(&self.whole)))?;
        }
        if !self.bottleneck.is_empty() {
            writeln!(page, "limited by: {}", self.bottleneck.line(page.rows))?;
        }
        writeln!(page)?;
        page.rows = if self.is_asked { usize::MAX } else { page.rows };
        let line = |it: &Proven| {
            format!("{} : {}", it.set.notation(&self.ports), it.sentence(&self.whole))
        };
        page.list(self.types.iter().map(line), self.types.len())?;
        self.write_zeros(page)
    }

    fn result(&self) -> impl Forms {
        self
    }
}

impl Forms for &Listed {
    fn table(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut table = TableWriter::new(output, &["ports", "min", "max", "min_lost", "max_lost"])?;
        for it in &self.types {
            let set = it.set.notation(&self.ports).to_string();
            let ends = [it.guarantee.min(), it.guarantee.max()].map(Cell::Amount);
            let lost = [false, true].map(|is_max| self.whole.describe(it.lost(is_max)));
            let lost = lost.iter().map(|it| Cell::Text(it));
            table.row([Cell::Text(&set)].into_iter().chain(ends).chain(lost))?;
        }
        table.finish()
    }
}

impl Serialize for Listed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct All<'a, P, T> {
            feasible: bool,
            survive: usize,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            partial: bool,
            ports: P,
            flow: Option<ProvenJson<'a>>,
            types: T,
        }
        #[derive(Serialize)]
        struct Row<'a> {
            ports: Vec<&'a str>,
            #[serde(flatten)]
            ends: ProvenJson<'a>,
        }
        let types = self
            .types
            .iter()
            .map(|it| Row { ports: it.names(&self.ports), ends: it.json(&self.whole) });
        All {
            feasible: true,
            survive: self.whole.losses,
            partial: self.is_partial,
            ports: List(self.ports.iter().map(crate::json::pieces::PortName::from)),
            flow: self.flow.as_ref().map(|it| it.json(&self.whole)),
            types: List(types),
        }
        .serialize(serializer)
    }
}

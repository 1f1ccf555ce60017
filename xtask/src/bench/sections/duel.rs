//! One workload on every engine and every peer.

use anyhow::{Context, Result};

use crate::bench::Options;
use crate::bench::ours::{Answers, ENGINE_COLUMNS};
use crate::bench::race::{Entrant, Timing, race};
use crate::bench::report::{Figures, Goal, Report, cells, figure, megabytes};
use crate::bench::worker::Job;
use crate::peers::Peer;

/// What the duels leave for later sections.
#[derive(Default)]
pub struct Duels {
    /// The time of `auto` over that of the best forced engine.
    overheads: Figures,
    /// The leads over the cold peers and over the one that reuses its trees, at 12 ports.
    pub leads_at_12: Option<[Figures; 2]>,
}

pub struct Duel {
    name: String,
    engines: Vec<Timing>,
    pub peers: Vec<Timing>,
}

impl Duels {
    pub fn run<'a>(
        &mut self,
        options: &Options,
        name: &str,
        job: &Job,
        answers: &'a Answers,
        peers: impl IntoIterator<Item = Entrant<'a>>,
    ) -> Result<Duel> {
        let mut entrants = job.on_every_engine(options, answers)?;
        entrants.extend(peers);
        let mut engines = race(options, entrants).with_context(|| format!("on {name}"))?;
        let peers = engines.split_off(ENGINE_COLUMNS.len());
        let duel = Duel { name: name.to_owned(), engines, peers };
        self.overheads.push((name.to_owned(), duel.overhead()));
        Ok(duel)
    }

    pub fn finish(self, report: &mut Report) {
        if !self.overheads.is_empty() {
            report.target(
                "`auto` over the best forced engine",
                Goal::EachAtMost(1.3),
                &self.overheads,
            );
        }
    }
}

impl Duel {
    /// The columns of [`row`](Self::row).
    pub fn columns(peers: &[Peer], leads: &[&str]) -> Vec<String> {
        let times = ENGINE_COLUMNS[..2].iter().copied().chain(peers.iter().map(|peer| peer.name()));
        let leads = leads.iter().map(|lead| format!("lead over {lead}, 2 threads (1 thread)"));
        ["network"].into_iter().chain(times).map(str::to_owned).chain(leads).collect()
    }

    /// The times, and how many times faster `auto` is than each of `references`.
    pub fn row(&self, references: &[Timing]) -> Vec<String> {
        let mut row = cells![self.name].to_vec();
        row.extend(self.engines[..2].iter().chain(&self.peers).map(Timing::to_string));
        for reference in references {
            let [two, one] = [0, 1].map(|column| figure(reference.over(self.engines[column])));
            row.push(format!("**{two}** ({one})"));
        }
        row
    }

    /// How many times faster `auto` on two threads is than `reference`.
    pub fn lead(&self, reference: Timing) -> (String, Option<f64>) {
        (self.name.clone(), reference.over(self.engines[0]))
    }

    fn overhead(&self) -> Option<f64> {
        self.engines[0].over(Timing::fastest(&self.engines[2..]))
    }
}

/// The table of forced engines and of memory.
pub fn report_engines(report: &mut Report, title: &str, duels: &[Duel]) {
    let mut columns = vec!["network", "auto"];
    columns.extend(&ENGINE_COLUMNS[2..]);
    columns.extend(["auto over the best", "peak MB, auto", "peak MB, fastest peer"]);
    report.table(&format!("{title}: engines on two threads, and memory"), &columns);
    for duel in duels {
        let mut row = cells![duel.name, duel.engines[0]].to_vec();
        row.extend(duel.engines[2..].iter().map(Timing::to_string));
        row.push(figure(duel.overhead()));
        let peak = |timing: Timing| megabytes(timing.peak_bytes());
        row.extend([duel.engines[0], Timing::fastest(&duel.peers)].map(peak));
        report.row(&row);
    }
}

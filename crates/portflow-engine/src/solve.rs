//! The tables of all the components of a network, within one memory budget.

use portflow_graph::Network;
use portflow_number::{Amount, Interval};
use portflow_typing::PortSet;
use rayon::prelude::*;
use tracing::{Span, debug_span};

use crate::memory::table_bytes;
use crate::mimic::Mimic;
use crate::single::{self, Halt};
use crate::strategy::single::is_cheaper_than_planning;
use crate::survey::Survey;
use crate::{CutTable, Error, Job, Problem, Settings, Terminals, paper, range_from};

/// Tables with fewer terminals are no larger than their networks' own share, so the budget need not add them up.
const COUNTED_FROM: usize = 8;

impl Settings {
    /// The tables of `problems`, which together are `network` under `grouping`, or `None` if there is no feasible flow.
    pub fn cut_tables(
        &self,
        network: &Network,
        grouping: &Terminals,
        problems: &[Problem<'_>],
    ) -> Result<Option<Vec<CutTable>>, Error> {
        if self.follows_paper() {
            return paper::cut_tables(self, network, grouping);
        }
        let span = Span::current();
        let table = |problem: &Problem<'_>, settings: &Self| {
            let cuts = span.in_scope(|| Job::new(settings, problem).cuts())?;
            Ok(cuts.map(|cuts| CutTable { terminals: problem.terminals.clone(), cuts }))
        };
        if let [only] = problems {
            return Ok(table(only, self)?.map(|table| vec![table]));
        }
        let others = self.others_results(problems)?;
        // Each component first tries with one thread's share of what is spare. Those that need more then run alone.
        let shared =
            |(problem, &others): (&Problem<'_>, &u64)| table(problem, &self.share_beside(others));
        let tried: Vec<Result<Option<CutTable>, Error>> =
            problems.par_iter().zip(&others).with_max_len(1).map(shared).collect();
        // Gathered in order, so that which error comes first does not depend on the threads.
        let tables = tried.into_iter().zip(problems).zip(others).map(
            |((tried, problem), others)| match tried {
                Err(Error::OutOfMemory { .. }) => table(problem, &self.holding(others)),
                done => done,
            },
        );
        Ok(tables.collect::<Result<Vec<_>, Error>>()?.into_iter().collect())
    }

    /// The table of each piece that is feasible, all within one memory budget. A refusal comes before any work.
    pub fn mimic_tables(&self, pieces: &[Mimic<'_>]) -> Result<Vec<Option<Vec<Amount>>>, Error> {
        let results = self.reserve_results(pieces, |it| it.ports.len(), Mimic::table_bytes)?;
        let all = results.iter().copied().fold(0, u64::saturating_add);
        // Small tables run together, each with one thread's share of what is spare. Those that need more then run alone.
        let shared = self.share_beside(all);
        let together = |(piece, &result): (&Mimic<'_>, &u64)| {
            (result == 0 && pieces.len() > 1).then(|| piece.cuts(&shared))
        };
        let tried: Vec<_> = pieces.par_iter().zip(&results).map(together).collect();
        let tables =
            tried.into_iter().zip(pieces).zip(results).map(
                |((tried, piece), result)| match tried {
                    None | Some(Err(Error::OutOfMemory { .. })) => {
                        piece.cuts(&self.holding(all - result))
                    }
                    Some(done) => done,
                },
            );
        tables.collect()
    }

    /// For each problem, the bytes that the results of the others take. It refuses results that cannot all be held.
    pub(crate) fn others_results(&self, problems: &[Problem<'_>]) -> Result<Vec<u64>, Error> {
        let sizes = |problem: &Problem<'_>| {
            Ok(table_bytes(problem.terminals.len(), &Survey::new(problem)?.scale))
        };
        let results = self.reserve_results(problems, |it| it.terminals.len(), sizes)?;
        let all = results.iter().copied().fold(0, u64::saturating_add);
        Ok(results.iter().map(|result| all - result).collect())
    }

    /// The bytes that count for each part's result, given its [`table_bytes`]. It refuses results that cannot all be held.
    fn reserve_results<T>(
        &self,
        parts: &[T],
        terminals: impl Fn(&T) -> usize,
        bytes: impl Fn(&T) -> Result<[u64; 2], Error>,
    ) -> Result<Vec<u64>, Error> {
        let sizes = |part: &T| {
            let is_counted = terminals(part) >= COUNTED_FROM && parts.len() > 1;
            if is_counted { bytes(part) } else { Ok([0; 2]) }
        };
        let sizes: Vec<[u64; 2]> = parts.iter().map(sizes).collect::<Result<_, Error>>()?;
        let all = sizes.iter().map(|[result, _]| *result).fold(0, u64::saturating_add);
        let peak = sizes.iter().map(|[result, peak]| (all - result).saturating_add(*peak)).max();
        self.reserve(peak.unwrap_or(0))?;
        Ok(sizes.into_iter().map(|[result, _]| result).collect())
    }

    /// These settings with one thread's share of what is spare beside `held` bytes.
    fn share_beside(&self, held: u64) -> Self {
        let spare = self.room().saturating_sub(held);
        self.holding(held + spare - spare / rayon::current_num_threads() as u64)
    }

    /// The type of one set of ports, or `None` if there is no feasible flow.
    pub fn range(&self, network: &Network, set: &PortSet) -> Result<Option<Interval>, Error> {
        let _span = debug_span!("range").entered();
        let grouping = Terminals::against_rest(network, set);
        match single::range(self, network, &grouping) {
            Ok((range, _)) => return Ok(Some(range)),
            Err(Halt::Failed(error)) => return Err(error),
            Err(Halt::OutOfPatience) => {
                let problem = Problem::whole(network, &grouping);
                return Job::new(self, &problem).range_after(&Halt::OutOfPatience);
            }
            Err(Halt::Unsuited | Halt::Rounded) => {}
        }
        let tables =
            self.cut_tables(network, &grouping, &Problem::for_range(network, &grouping))?;
        Ok(tables.map(|tables| tables.iter().map(|table| range_from(&table.cuts)).sum()))
    }
}

impl Job<'_> {
    /// The type of `set`, whose ports are the first of this whole network's two terminals.
    pub fn range(&self, set: &PortSet) -> Result<Option<Interval>, Error> {
        if self.settings.follows_paper() {
            return self.settings.range(self.problem.network, set);
        }
        // A flow on each edge is passed back down the sweep, so that is planned in any case.
        if self.quick_sweep().is_some_and(is_cheaper_than_planning) {
            return self.range_after(&Halt::Unsuited);
        }
        let network = self.problem.network;
        match single::range(self.settings, network, &Terminals::against_rest(network, set)) {
            Ok((range, is_by_flows)) => {
                if is_by_flows {
                    self.solved_by_flows.get_or_init(|| ());
                }
                Ok(Some(range))
            }
            Err(halt) => self.range_after(&halt),
        }
    }

    /// The range by the general way, once the short one has halted.
    fn range_after(&self, halt: &Halt) -> Result<Option<Interval>, Error> {
        match halt {
            Halt::Failed(error) => return Err(error.clone()),
            Halt::OutOfPatience => _ = self.is_slow.set(()),
            Halt::Unsuited | Halt::Rounded => {}
        }
        Ok(self.cuts()?.map(|cuts| range_from(&cuts)))
    }
}

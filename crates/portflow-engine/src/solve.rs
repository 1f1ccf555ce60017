//! The tables of all the components of a network, within one memory budget.

use portflow_graph::Network;
use portflow_number::{Interval, with_weight};
use portflow_typing::PortSet;
use rayon::prelude::*;
use tracing::{Span, debug_span};

use crate::memory::{finishing_bytes, result_bytes};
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
        let threads = rayon::current_num_threads() as u64;
        // Each component first tries with one thread's share of what is spare. Those that need more then run alone.
        let shared = |(problem, &others): (&Problem<'_>, &u64)| {
            let spare = self.room().saturating_sub(others);
            table(problem, &self.holding(others + spare - spare / threads))
        };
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

    /// For each problem, the bytes that the results of the others take. It refuses results that cannot all be held.
    pub(crate) fn others_results(&self, problems: &[Problem<'_>]) -> Result<Vec<u64>, Error> {
        let sizes = |problem: &Problem<'_>| {
            let terminals = problem.terminals.len();
            if terminals < COUNTED_FROM || problems.len() == 1 {
                return Ok([0; 2]);
            }
            let scale = Survey::new(problem)?.scale;
            Ok(with_weight!(scale.width(), W => {
                let units = scale.saturating_units::<W>();
                [result_bytes(terminals, &units), finishing_bytes(terminals, &units)]
            }))
        };
        let sizes: Vec<[u64; 2]> = problems.iter().map(sizes).collect::<Result<_, Error>>()?;
        let all = sizes.iter().map(|[result, _]| *result).fold(0, u64::saturating_add);
        let peak = sizes.iter().map(|[result, peak]| (all - result).saturating_add(*peak)).max();
        self.reserve(peak.unwrap_or(0))?;
        Ok(sizes.iter().map(|[result, _]| all - result).collect())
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

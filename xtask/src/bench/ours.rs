//! portflow's entrants.

use std::cell::OnceCell;
use std::process::Command;

use anyhow::{Result, ensure};
use portflow::Amount;

use super::Options;
use super::race::{Entrant, Lap, League, Timing, repeat};
use super::session::Session;
use super::worker::{EngineName, Job, Question, Reply};
use super::workload::Workload;

/// The values that the first entrant gave. Every later answer must agree with them.
pub type Answers = OnceCell<Vec<Amount>>;

/// The columns of [`Job::on_every_engine`].
pub const ENGINE_COLUMNS: [&str; 5] =
    ["auto, 2 threads", "auto, 1 thread", "tables", "flows", "paper"];

impl Job {
    /// With `auto` on two threads.
    pub fn new(workload: Workload, question: Question) -> Self {
        Self { workload, question, engine: EngineName::Auto, threads: 2 }
    }

    pub fn on_one_thread(&self) -> Self {
        Self { threads: 1, ..self.clone() }
    }

    pub fn entrant<'a>(&self, options: &Options, answers: &'a Answers) -> Result<Entrant<'a>> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg("worker").arg(serde_json::to_string(self)?);
        let (mut session, request) =
            (Session::new(command), (options.turn_seconds() / 2.0).to_string());
        let name = format!("{:?} on {} thread(s)", self.engine, self.threads);
        Ok(Entrant::new(name, move |patience| {
            let Some(reply) = session.ask(&request, patience)? else {
                return Ok(Timing::TimedOut(patience));
            };
            let Some((seconds, values)) = serde_json::from_str::<Reply>(&reply)? else {
                return Ok(Timing::Refused);
            };
            let values: Vec<Amount> =
                values.iter().map(|value| value.parse()).collect::<Result<_, _>>()?;
            ensure!(
                *answers.get_or_init(|| values.clone()) == values,
                "its answer differs from the first"
            );
            Ok(Timing::Took(Lap { seconds, peak_bytes: session.peak_bytes(), ..Lap::default() }))
        }))
    }

    /// This job, then the same on one thread, then each forced engine.
    pub fn on_every_engine<'a>(
        &self,
        options: &Options,
        answers: &'a Answers,
    ) -> Result<Vec<Entrant<'a>>> {
        let forced = [EngineName::Tables, EngineName::Flows, EngineName::Paper];
        let forced = forced.map(|engine| Self { engine, ..self.clone() });
        let entrant = |job: Self| {
            if !options.engine.is_empty() && !options.engine.contains(&job.engine) {
                return Ok(Entrant::absent(Timing::Skipped));
            }
            Ok(job
                .entrant(options, answers)?
                .in_league(League::Engines, job.engine != EngineName::Auto))
        };
        [self.clone(), self.on_one_thread()].into_iter().chain(forced).map(entrant).collect()
    }
}

/// An entrant that runs in this process, and so cannot be stopped. `check` gets a result of each turn, off the clock.
pub fn local<'a, T>(
    options: &Options,
    mut work: impl FnMut() -> T + 'a,
    mut check: impl FnMut(T) -> Result<()> + 'a,
) -> Entrant<'a> {
    let turn = options.turn_seconds() / 2.0;
    Entrant::new("portflow", move |_| {
        let (seconds, result) = repeat(turn, &mut work);
        check(result)?;
        Ok(Timing::Took(Lap { seconds, ..Lap::default() }))
    })
}

//! The peers' entrants: what each is asked in a turn, and the check on what it answers.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use portflow::Network;
use tempfile::NamedTempFile;

use super::Options;
use super::ours::Answers;
use super::race::{Entrant, Lap, Timing};
use super::session::Session;
use crate::peers::{Peer, Problem};

/// How many consecutive sets of the Gray code a sample takes at a time.
const GRAY_RUN: usize = 128;

/// The whole work of a peer.
#[derive(Debug, Clone, Copy)]
pub enum Queries {
    /// One solve.
    Single,
    /// One solve for each number in `first..end`, in any order.
    Each { first: usize, end: usize },
    /// One solve for each set of this many ports, in Gray-code order.
    GrayCode { ports: usize },
}

impl Queries {
    /// Every set of ports but the empty and the full one, whose values need no solve.
    pub fn subsets(ports: usize) -> Self {
        Self::Each { first: 1, end: (1 << ports) - 1 }
    }

    fn count(self) -> usize {
        match self {
            Self::Single => 1,
            Self::Each { first, end } => end - first,
            Self::GrayCode { ports } => (1 << ports) - 1,
        }
    }

    /// About `wanted` queries, or all if that is no more. There are never too few to estimate from.
    fn draw(self, wanted: usize, rng: &mut Rng) -> Vec<usize> {
        match self {
            Self::Single => vec![0; wanted.max(1)],
            Self::Each { first, end } => {
                rng.choose_multiple(first..end, wanted.max(8).min(self.count()))
            }
            Self::GrayCode { ports } => {
                let runs = (1_usize << ports).div_ceil(GRAY_RUN);
                let mut starts = rng.choose_multiple(0..runs, (wanted / GRAY_RUN).max(2).min(runs));
                starts.sort_unstable();
                let steps = starts.into_iter().flat_map(|run| run * GRAY_RUN..(run + 1) * GRAY_RUN);
                steps.filter(|&step| step < 1 << ports).map(|step| step ^ step >> 1).collect()
            }
        }
    }
}

/// Sends queries and checks each value. It gives the mean seconds of a solve, or `None` after a time-out.
fn ask(
    session: &mut Session,
    queries: &[usize],
    patience: f64,
    check: &impl Fn(usize, i64) -> Result<()>,
) -> Result<Option<f64>> {
    let request: Vec<String> = queries.iter().map(usize::to_string).collect();
    let Some(reply) = session.ask(&request.join(" "), patience)? else { return Ok(None) };
    let words: Vec<&str> = reply.split_whitespace().collect();
    ensure!(words.len() == queries.len() + 1, "it did not answer each query once");
    for (&query, value) in queries.iter().zip(&words[1..]) {
        check(query, value.parse()?)?;
    }
    Ok(Some(words[0].parse()?))
}

/// A peer that works on `files`. `check` gets every query with its value.
pub fn rival<'a>(
    options: &Options,
    peer: Peer,
    files: &[&Path],
    queries: Queries,
    check: impl Fn(usize, i64) -> Result<()> + 'a,
) -> Entrant<'a> {
    if options.no_peers {
        return Entrant::absent(Timing::Skipped);
    }
    let Some(mut command) = peer.command() else { return Entrant::absent(Timing::Missing) };
    command.args(files);
    let (mut session, turn) = (Session::new(command), options.turn_seconds());
    let (mut rng, mut wanted) = (Rng::with_seed(options.seed.unwrap_or(1)), 0);
    Entrant::new(peer.name(), move |patience| {
        session.start()?;
        loop {
            let (drawn, start) = (queries.draw(wanted, &mut rng), Instant::now());
            let Some(mean) = ask(&mut session, &drawn, patience, &check)? else {
                return Ok(Timing::TimedOut(patience));
            };
            let elapsed = start.elapsed().as_secs_f64();
            // The first request is as small as can be. If it was short, it only shows how many queries fill a turn.
            let is_trial = wanted == 0 && elapsed < turn / 2.0;
            wanted = (drawn.len() as f64 * turn / elapsed) as usize + 1;
            if !is_trial {
                return Ok(Timing::Took(Lap {
                    seconds: mean * queries.count() as f64,
                    sample: (drawn.len() < queries.count()).then_some(drawn.len()),
                    peak_bytes: session.peak_bytes(),
                    is_hopeless: false,
                }));
            }
        }
    })
}

/// A problem that has been written for the peers. With `--no-peers` it is not even built.
pub struct Posed(Option<(Problem, NamedTempFile)>);

impl Posed {
    pub fn new(
        options: &Options,
        network: impl FnOnce() -> Result<Network>,
        pose: fn(&Network) -> Result<Problem>,
    ) -> Result<Self> {
        if options.no_peers {
            return Ok(Self(None));
        }
        let problem = pose(&network()?)?;
        let file = problem.write()?;
        Ok(Self(Some((problem, file))))
    }

    /// A peer whose value for each query must be that entry of `answers`.
    pub fn rival<'a>(
        &'a self,
        options: &Options,
        peer: Peer,
        queries: Queries,
        answers: &'a Answers,
    ) -> Entrant<'a> {
        let Some((problem, file)) = &self.0 else { return Entrant::absent(Timing::Skipped) };
        rival(options, peer, &[file.path()], queries, move |query, value| {
            agree(problem, answers, query, value)
        })
    }
}

/// Checks a peer's value for a query against portflow's.
pub fn agree(problem: &Problem, answers: &Answers, query: usize, value: i64) -> Result<()> {
    let ours = &answers.get().context("portflow gave no answer in time: raise --timeout")?[query];
    let theirs = problem.amount(value);
    ensure!(*ours == theirs, "for query {query} it answers {theirs}, and portflow {ours}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_turn_asks_for_every_set_once() {
        let mut rng = Rng::with_seed(1);
        let mut cold = Queries::subsets(9).draw(1000, &mut rng);
        cold.sort_unstable();
        assert!(cold.into_iter().eq(1..511));
        let mut gray = Queries::GrayCode { ports: 9 }.draw(1000, &mut rng);
        assert!(gray.windows(2).all(|pair| (pair[0] ^ pair[1]).is_power_of_two()));
        gray.sort_unstable();
        assert!(gray.into_iter().eq(0..512));
    }
}

//! Interleaved rounds among entrants that do the same work.

use std::fmt;
use std::time::Instant;

use anyhow::{Context, Result};

use super::Options;
use super::report::duration;

/// How many times slower than the best of its league an entrant must be, to stop after one round.
const HOPELESS: f64 = 3.0;

/// How an entrant did, in one turn or over all of them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Timing {
    Took(Lap),
    /// It was given up on after this many seconds.
    TimedOut(f64),
    /// A forced engine does not apply.
    Refused,
    Missing,
    Skipped,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Lap {
    /// For the whole work.
    pub seconds: f64,
    /// How many solves that was estimated from, if not from all.
    pub sample: Option<usize>,
    pub peak_bytes: Option<f64>,
    pub is_hopeless: bool,
}

impl Timing {
    pub fn lap(self) -> Option<Lap> {
        if let Self::Took(lap) = self { Some(lap) } else { None }
    }

    pub fn seconds(self) -> Option<f64> {
        Some(self.lap()?.seconds)
    }

    pub fn peak_bytes(self) -> Option<f64> {
        self.lap()?.peak_bytes
    }

    /// This time divided by another.
    pub fn over(self, other: Self) -> Option<f64> {
        Some(self.seconds()? / other.seconds()?)
    }

    pub fn fastest(timings: &[Self]) -> Self {
        let laps = timings.iter().filter_map(|timing| timing.lap());
        laps.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).map_or(Self::Skipped, Self::Took)
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Took(lap) => {
                write!(f, "{}{}", duration(lap.seconds), if lap.is_hopeless { " †" } else { "" })?;
                lap.sample.map_or(Ok(()), |sample| write!(f, " (of {sample})"))
            }
            Self::TimedOut(seconds) => write!(f, "> {}", duration(seconds)),
            Self::Refused => f.write_str("refuses"),
            Self::Missing => f.write_str("missing"),
            Self::Skipped => f.write_str("-"),
        }
    }
}

/// The entrants of which only the fastest matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum League {
    Engines,
    Peers,
}

/// Takes one turn, waiting at most the given seconds.
type Turn<'a> = Box<dyn FnMut(f64) -> Result<Timing> + 'a>;

pub struct Entrant<'a> {
    name: String,
    league: Option<League>,
    is_droppable: bool,
    /// `None` once it is out of the race, which also ends its process.
    turn: Option<Turn<'a>>,
    timings: Vec<Timing>,
}

impl<'a> Entrant<'a> {
    pub fn new(name: impl Into<String>, turn: impl FnMut(f64) -> Result<Timing> + 'a) -> Self {
        let turn: Option<Turn> = Some(Box::new(turn));
        Self { name: name.into(), league: None, is_droppable: false, turn, timings: Vec::new() }
    }

    pub fn absent(why: Timing) -> Self {
        Self::new("", move |_| Ok(why))
    }

    /// Lets the entrant set its league's pace. If it is droppable, it is also held to that pace.
    pub fn in_league(self, league: League, is_droppable: bool) -> Self {
        Self { league: Some(league), is_droppable, ..self }
    }

    fn take_turn(&mut self, patience: f64) -> Result<()> {
        let Some(turn) = &mut self.turn else { return Ok(()) };
        let timing = turn(patience).with_context(|| self.name.clone())?;
        self.timings.push(timing);
        if timing.lap().is_none() {
            self.turn = None;
        }
        Ok(())
    }

    fn result(&self) -> Timing {
        let last = *self.timings.last().expect("there is at least one round");
        let Timing::Took(lap) = last else { return last };
        let laps = self.timings.iter().filter_map(|timing| timing.lap());
        Timing::Took(Lap {
            seconds: median(laps.clone().map(|lap| lap.seconds).collect()),
            sample: laps.map(|lap| lap.sample).reduce(|a, b| Some(a? + b?)).flatten(),
            is_hopeless: self.turn.is_none(),
            ..lap
        })
    }
}

/// The time past which an entrant is hopeless, by the first turns taken so far.
fn cutoff(entrants: &[Entrant], index: usize) -> Option<f64> {
    let league = entrants[index].league.filter(|_| entrants[index].is_droppable)?;
    let members = entrants.iter().filter(|other| other.league == Some(league));
    let best = members.filter_map(|other| other.timings.first()?.seconds()).reduce(f64::min)?;
    Some(HOPELESS * best)
}

/// Gives each entrant one turn in each round, and returns their medians.
pub fn race(options: &Options, mut entrants: Vec<Entrant>) -> Result<Vec<Timing>> {
    let grace = 0.5 + 2.0 * options.turn_seconds();
    let timeout = f64::from(options.timeout) + grace;
    for index in 0..entrants.len() {
        let patience =
            cutoff(&entrants, index).map_or(timeout, |cutoff| timeout.min(cutoff + grace));
        entrants[index].take_turn(patience)?;
    }
    for index in 0..entrants.len() {
        let seconds = entrants[index].timings[0].seconds();
        if cutoff(&entrants, index).is_some_and(|cutoff| seconds > Some(cutoff)) {
            entrants[index].turn = None;
        }
    }
    for _ in 1..options.rounds() {
        entrants.iter_mut().try_for_each(|entrant| entrant.take_turn(timeout))?;
    }
    Ok(entrants.iter().map(Entrant::result).collect())
}

/// A [`race`] among a fixed number of entrants.
pub fn race_of<const N: usize>(options: &Options, entrants: [Entrant; N]) -> Result<[Timing; N]> {
    Ok(race(options, entrants.into())?.try_into().expect("each entrant has a timing"))
}

/// The value that `share` of the values are below. There must be at least one.
pub fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() as f64 * share) as usize]
}

pub fn median(values: Vec<f64>) -> f64 {
    quantile(values, 0.5)
}

/// Repeats `work` for about `seconds`, and gives its median time and its last result. Dropping a result is not timed.
pub fn repeat<T>(seconds: f64, mut work: impl FnMut() -> T) -> (f64, T) {
    let (first, mut times) = (Instant::now(), Vec::new());
    loop {
        let start = Instant::now();
        let result = std::hint::black_box(work());
        times.push(start.elapsed().as_secs_f64());
        if first.elapsed().as_secs_f64() >= seconds {
            return (median(times), result);
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::{Args, Command, FromArgMatches};

    use super::*;

    fn scripted(times: [f64; 3]) -> Entrant<'static> {
        let mut times = times.into_iter();
        Entrant::new("scripted", move |patience| {
            let seconds = times.next().unwrap();
            let lap = Timing::Took(Lap { seconds, ..Lap::default() });
            Ok(if seconds > patience { Timing::TimedOut(patience) } else { lap })
        })
    }

    #[test]
    fn hopeless_entrants_stop_after_one_round_and_the_others_get_their_medians() {
        let matches = Options::augment_args(Command::new("bench")).get_matches_from(["bench"]);
        let entrants = vec![
            scripted([7.0, 1.0, 1.0]).in_league(League::Peers, true),
            scripted([2.0, 9.0, 3.0]).in_league(League::Peers, true),
            scripted([20.0, 1.0, 1.0]).in_league(League::Peers, true),
            scripted([20.0, 8.0, 9.0]).in_league(League::Peers, false),
            scripted([25.0, 26.0, 27.0]).in_league(League::Engines, true),
            Entrant::absent(Timing::Missing),
        ];
        let timings = race(&Options::from_arg_matches(&matches).unwrap(), entrants).unwrap();
        let cells: Vec<String> = timings.iter().map(Timing::to_string).collect();
        assert_eq!(cells, ["7.00 s †", "3.00 s", "> 6.90 s", "9.00 s", "26.0 s", "missing"]);
    }
}

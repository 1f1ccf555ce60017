//! The flows after each line's outage, with the injections unchanged. No square matrix of factors is ever stored.

mod breaches;
mod domain;
mod pairs;
mod polytope;
mod screen;

pub use breaches::Breach;
pub use domain::{Facet, FacetSource};
pub use pairs::{Pair, WorstPairs};
use rayon::prelude::*;
pub use screen::{Loading, Screened};

use crate::grid::{Block, LANES};
use crate::{Error, Grid, Stop};

/// The blocks that one thread takes at a time.
const STRETCH: usize = 16;

/// The loss of a line, or of one of its circuits.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Outage {
    /// The line.
    pub line: usize,
    /// The share of it that is lost: above 0, and at most 1.
    pub share: f64,
}

impl Outage {
    /// The loss of one of a line's equal circuits. With one or fewer, the whole line goes.
    pub fn new(line: usize, circuits: f64) -> Self {
        Self { line, share: circuits.max(1.0).recip() }
    }

    /// Whether nothing of the line is left.
    pub fn is_whole(&self) -> bool {
        self.share == 1.0
    }

    /// The share of a line that is left after this outage.
    pub fn share_left(&self, line: usize) -> f64 {
        if line == self.line { 1.0 - self.share } else { 1.0 }
    }
}

/// A grid with the outages that it should withstand.
///
/// A *rating* is the least and the greatest flow of a line after an outage. It holds zero, and is infinite for a line that is not
/// monitored. A line that loses a circuit loses that share of its rating.
///
/// # Panics
/// Methods panic unless there is a flow and a rating for each line.
#[derive(Debug)]
pub struct Outages {
    grid: Grid,
    meshed: Vec<Outage>,
    bridges: Vec<usize>,
    /// Whether some outage may change each line's flow.
    may_change: Vec<bool>,
}

impl Outages {
    /// Each line may be named once. Outages of lines that are out are dropped.
    pub fn new(grid: Grid, outages: impl IntoIterator<Item = Outage>) -> Self {
        let (bridges, meshed): (Vec<Outage>, Vec<Outage>) = outages
            .into_iter()
            .filter(|outage| !grid.lines()[outage.line].is_out)
            .partition(|outage| outage.is_whole() && grid.is_bridge(outage.line));
        let lines = grid.lines().iter().enumerate();
        let mut may_change: Vec<bool> =
            lines.map(|(index, line)| !line.is_out && !grid.is_bridge(index)).collect();
        meshed.iter().for_each(|outage| may_change[outage.line] = true);
        Self { grid, meshed, bridges: bridges.iter().map(|it| it.line).collect(), may_change }
    }

    /// The grid with nothing lost.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The outages that make no island. Results refer to them by position.
    pub fn meshed(&self) -> &[Outage] {
        &self.meshed
    }

    /// The lines whose outage makes an island.
    pub fn bridges(&self) -> &[usize] {
        &self.bridges
    }

    /// For each [meshed](Self::meshed) outage, what each of these lines takes up of the lost line's flow.
    ///
    /// # Errors
    /// If the grid is singular after an outage, or the work is stopped.
    pub fn factors(&self, lines: &[usize], stop: &Stop) -> Result<Vec<Vec<f64>>, Error> {
        let stretches = self.sweep(stop, Vec::new, |columns, block, _, outages| {
            let shares: Vec<_> = lines.iter().map(|&line| block.shares(line)).collect();
            columns.extend(outages.iter().enumerate().map(|(lane, outage)| {
                let own = |line: usize, share: f64| match outage.share_left(line) {
                    1.0 => share,
                    left => left * (1.0 + share) - 1.0,
                };
                lines.iter().zip(&shares).map(|(&line, lanes)| own(line, lanes[lane])).collect()
            }));
        })?;
        Ok(stretches.into_iter().flatten().collect())
    }

    /// The flows after some outages together, from a new factorisation that uses no distribution factor.
    ///
    /// # Errors
    /// If the grid is then singular.
    pub fn flows_without(&self, injections: &[f64], lost: &[Outage]) -> Result<Vec<f64>, Error> {
        let mut lines = self.grid.lines().to_vec();
        for outage in lost {
            match outage.is_whole() {
                true => lines[outage.line].is_out = true,
                false => lines[outage.line].reactance /= 1.0 - outage.share,
            }
        }
        Ok(Grid::new(self.grid.node_count(), lines)?.flow(injections).flows)
    }

    /// The lines with a rating that some outage could break: the others keep a flow that is within `limit` times theirs.
    fn watched(&self, flows: &[f64], ratings: &[[f64; 2]], limit: f64) -> Vec<usize> {
        let is_at_risk = |&line: &usize| {
            let [lower, upper] = ratings[line];
            (lower.is_finite() || upper.is_finite())
                && (self.may_change[line]
                    || !(limit * lower..=limit * upper).contains(&flows[line]))
        };
        (0..self.grid.lines().len()).filter(is_at_risk).collect()
    }

    /// Solves every block, and shows it to `visit` with the position of its first outage. Each stretch of blocks has a state of
    /// its own. Stretches have a fixed length, so no result depends on the threads.
    fn sweep<S: Send>(
        &self,
        stop: &Stop,
        start: impl Fn() -> S + Sync,
        visit: impl Fn(&mut S, &Block<'_>, usize, &[Outage]) + Sync,
    ) -> Result<Vec<S>, Error> {
        let stretch = |block: &mut Block<'_>, (index, outages): (usize, &[Outage])| {
            let mut state = start();
            for (at, outages) in outages.chunks(LANES).enumerate() {
                stop.check()?;
                block.solve(outages)?;
                visit(&mut state, block, (index * STRETCH + at) * LANES, outages);
            }
            Ok(state)
        };
        let stretches = self.meshed.par_chunks(STRETCH * LANES).enumerate();
        stretches.map_init(|| Block::new(&self.grid), stretch).collect()
    }
}

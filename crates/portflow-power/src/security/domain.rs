//! The flow-based domain: all values of a few variables under which every line is within its rating.
//!
//! There is a row for each line and outage, and nearly all are implied. Each line's range of flow over the rows kept so far shows
//! that for most. Only a row that these ranges leave in doubt gets a linear program.

use super::polytope::Polytope;
use super::{Outage, Outages};
use crate::grid::{Block, LANES};
use crate::{Error, Stop, largest};

/// A weight below this is rounding.
const NOISE: f64 = 1e-11;

fn denoised(weight: f64) -> f64 {
    if weight.abs() < NOISE { 0.0 } else { weight }
}

/// Where a [`Facet`] comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum FacetSource {
    /// The caller gave it, with this number.
    Given(usize),
    /// A line's bounds, with nothing lost or after an outage.
    Line(usize, Option<Outage>),
}

/// Bounds on a weighted sum of the variables.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Facet {
    /// For each variable.
    pub weights: Vec<f64>,
    /// The least and the greatest sum. A side that is implied is infinite.
    pub bounds: [f64; 2],
    /// Where it comes from.
    pub source: FacetSource,
}

impl Facet {
    /// A row of the caller's own, such as a balance, known by a number.
    pub fn given(number: usize, weights: Vec<f64>, bounds: [f64; 2]) -> Self {
        Self { weights, bounds, source: FacetSource::Given(number) }
    }
}

struct Search<'a> {
    polytope: Polytope<'a>,
    /// For each line, its flow where all variables are zero, and what a unit of each adds.
    constants: Vec<f64>,
    weights: Vec<Vec<f64>>,
    /// Each line's range of flow, and the version of the polytope that it was found in. An old range still holds.
    ranges: Vec<([f64; 2], u32)>,
}

impl Outages {
    /// The facets of the domain, which must not be empty. Injections are `fixed`, plus each variable times its `pattern`. `given`
    /// rows must make each island balance. `bounds` hold for the lines with nothing lost, and `ratings` after each outage.
    /// `advance` hears how many more outages are done.
    ///
    /// # Errors
    /// If the grid is singular after an outage, the domain is empty or too badly scaled, or the work is stopped.
    pub fn facets(
        &self,
        fixed: &[f64],
        patterns: &[Vec<f64>],
        given: Vec<Facet>,
        [bounds, ratings]: [&[[f64; 2]]; 2],
        stop: &Stop,
        advance: &dyn Fn(usize),
    ) -> Result<Vec<Facet>, Error> {
        let lines = self.grid.lines();
        let constants = self.grid.flow(fixed).flows;
        let responses: Vec<Vec<f64>> =
            patterns.iter().map(|it| self.grid.added_flows(it)).collect();
        let weights =
            (0..lines.len()).map(|line| responses.iter().map(|it| denoised(it[line])).collect());
        let sizes = bounds.iter().chain(given.iter().map(|it| &it.bounds)).flatten().copied();
        let mut search = Search {
            polytope: Polytope::new(patterns.len(), sizes, stop),
            ranges: vec![([f64::NEG_INFINITY, f64::INFINITY], 0); lines.len()],
            weights: weights.collect(),
            constants,
        };
        given.into_iter().try_for_each(|row| search.polytope.add(row, [true; 2]))?;

        // The lines that fill first come first, so that few rows are kept only to be dropped.
        let mut order: Vec<usize> = (0..lines.len()).filter(|&line| !lines[line].is_out).collect();
        let room = |line: usize| {
            let ([lower, upper], flow) = (bounds[line], search.constants[line]);
            (upper - flow).min(flow - lower) / largest(&search.weights[line])
        };
        order.sort_by(|&one, &other| room(one).total_cmp(&room(other)));
        for &line in &order {
            search.polytope.add(search.row(line, None, bounds[line]), [true; 2])?;
        }
        order.retain(|&line| ratings[line].iter().any(|it| it.is_finite()));
        let mut block = Block::new(&self.grid);
        for outages in self.meshed.chunks(LANES) {
            stop.check()?;
            block.solve(outages)?;
            search.add_block(&block, outages, &order, ratings)?;
            advance(outages.len());
        }
        search.polytope.into_facets()
    }
}

impl Search<'_> {
    /// A line's flow, after an outage of which it takes up a share.
    fn row(&self, line: usize, lost: Option<(Outage, f64)>, bounds: [f64; 2]) -> Facet {
        let (other, share, left) = lost.map_or((line, 0.0, 1.0), |(outage, share)| {
            (outage.line, share, outage.share_left(line))
        });
        let weights = self.weights[line].iter().zip(&self.weights[other]);
        let weights = weights.map(|(own, other)| left * (own + share * other));
        let constant = self.constants[line] + share * self.constants[other];
        Facet {
            weights: weights.map(denoised).collect(),
            bounds: bounds.map(|bound| left * (bound - constant)),
            source: FacetSource::Line(line, lost.map(|(outage, _)| outage)),
        }
    }

    fn refresh(&mut self, line: usize) -> Result<(), Error> {
        if self.ranges[line].1 != self.polytope.version {
            for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
                let most = self.polytope.most(&self.weights[line], sign, f64::NEG_INFINITY)?;
                self.ranges[line].0[side] = self.constants[line] + sign * most;
            }
            self.ranges[line].1 = self.polytope.version;
        }
        Ok(())
    }

    /// The sides of a rating that the two lines' ranges do not prove safe.
    #[inline]
    fn doubts(&self, line: usize, lost: usize, share: f64, [lower, upper]: [f64; 2]) -> [bool; 2] {
        let ([least, most], slack) = (self.ranges[line].0, self.polytope.tolerance);
        let [one, other] = self.ranges[lost].0.map(|flow| share * flow);
        [least + one.min(other) < lower - slack, most + one.max(other) > upper + slack]
    }

    fn add_block(
        &mut self,
        block: &Block<'_>,
        outages: &[Outage],
        lines: &[usize],
        ratings: &[[f64; 2]],
    ) -> Result<(), Error> {
        outages.iter().try_for_each(|outage| self.refresh(outage.line))?;
        for &line in lines {
            for (&outage, share) in outages.iter().zip(block.shares(line)) {
                let doubts = |search: &Self| search.doubts(line, outage.line, share, ratings[line]);
                if doubts(self) == [false; 2] || outage.share_left(line) == 0.0 {
                    continue;
                }
                self.refresh(line)?;
                let sides = doubts(self);
                self.polytope.add(self.row(line, Some((outage, share)), ratings[line]), sides)?;
            }
        }
        Ok(())
    }
}

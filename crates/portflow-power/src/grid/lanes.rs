//! The outage distribution factors of many lines at once, one line in each vector lane.

use fearless_simd::{Level, dispatch};

use super::Grid;
use crate::{Error, Outage};

pub(crate) const LANES: usize = 16;
pub(crate) type Lanes = [f64; LANES];

/// If less than this of a transfer across a line goes round it, too few digits of the factors are left.
const LEAST_DETOUR: f64 = 1e-5;

/// Runs `kernel` compiled for this processor's vector instructions. Only inlined code is affected.
#[inline(always)]
pub(crate) fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    dispatch!(Level::new(), _ => kernel())
}

/// The factors of up to [`LANES`] outages. They are kept as angles, so a line's are made only when they are wanted.
///
/// A line that loses some of its circuits has a factor for itself too. That gives the flow of all its circuits if each carried
/// what the remaining ones do, so that its rating need not change.
pub(crate) struct Block<'a> {
    grid: &'a Grid,
    outages: Vec<Outage>,
    /// By slot, for a unit sent across each lost line.
    angles: Vec<Lanes>,
    scales: Lanes,
    /// The factors of every line, where the angles do not give them all. Otherwise it is empty.
    listed: Vec<Lanes>,
    is_lost: Vec<bool>,
}

impl<'a> Block<'a> {
    pub(crate) fn new(grid: &'a Grid) -> Self {
        Self {
            grid,
            outages: Vec::new(),
            angles: vec![[0.0; LANES]; grid.factor.slot_count()],
            scales: [0.0; LANES],
            listed: Vec::new(),
            is_lost: vec![false; grid.lines.len()],
        }
    }

    /// Takes up other outages, none of which makes an island. Spare lanes have factors of zero.
    pub(crate) fn solve(&mut self, outages: &[Outage]) -> Result<(), Error> {
        self.outages.drain(..).for_each(|outage| self.is_lost[outage.line] = false);
        self.outages.extend(outages);
        outages.iter().for_each(|outage| self.is_lost[outage.line] = outage.is_whole());
        self.listed.clear();
        self.scales = [0.0; LANES];
        let (grid, mut unclear) = (self.grid, Vec::new());
        if grid.ties.is_empty() {
            self.send_across();
            for (lane, outage) in outages.iter().enumerate() {
                match 1.0 - outage.share * self.transfers(outage.line)[lane] {
                    detour if detour.abs() > LEAST_DETOUR => {
                        self.scales[lane] = outage.share / detour
                    }
                    _ => unclear.push(lane),
                }
            }
        } else {
            unclear.extend(0..outages.len());
        }
        if !unclear.is_empty() {
            let mut listed: Vec<Lanes> = (0..grid.lines.len()).map(|it| self.shares(it)).collect();
            for lane in unclear {
                let shares = grid.shares_of(outages[lane])?;
                listed.iter_mut().zip(shares).for_each(|(lanes, share)| lanes[lane] = share);
            }
            self.listed = listed;
        }
        Ok(())
    }

    fn send_across(&mut self) {
        let (factor, angles) = (&self.grid.factor, &mut self.angles[..]);
        angles.fill([0.0; LANES]);
        let mut is_reached = vec![false; angles.len()];
        for (lane, outage) in self.outages.iter().enumerate() {
            for (node, sent) in self.grid.branches[outage.line].0.into_iter().zip([1.0, -1.0]) {
                angles[factor.slot(node)][lane] += sent;
                is_reached[factor.slot(node)] = true;
            }
        }
        vectorized(
            #[inline(always)]
            || factor.solve_sparse(angles, &mut is_reached),
        );
    }

    #[inline(always)]
    fn transfers(&self, line: usize) -> Lanes {
        let (([from, to], susceptance), factor) = (self.grid.branches[line], &self.grid.factor);
        let (mut lanes, to) = (self.angles[factor.slot(from)], &self.angles[factor.slot(to)]);
        for lane in 0..LANES {
            lanes[lane] = susceptance * (lanes[lane] - to[lane]);
        }
        lanes
    }

    /// What a line takes up of the flow of each lost line.
    #[inline(always)]
    pub(crate) fn shares(&self, line: usize) -> Lanes {
        if let Some(listed) = self.listed.get(line) {
            return *listed;
        }
        let shares = self.scaled(line);
        if self.is_lost[line] { self.with_own_loss(line) } else { shares }
    }

    #[inline(always)]
    fn scaled(&self, line: usize) -> Lanes {
        let mut shares = self.transfers(line);
        for (share, scale) in shares.iter_mut().zip(&self.scales) {
            *share *= scale;
        }
        shares
    }

    #[cold]
    fn with_own_loss(&self, line: usize) -> Lanes {
        let mut shares = self.scaled(line);
        let own = shares.iter_mut().zip(&self.outages).filter(|(_, outage)| outage.line == line);
        own.for_each(|(share, _)| *share = -1.0);
        shares
    }

    /// The shift that acts as an outage does, for each unit that its line carried, or NaN if that is not known. The grid is
    /// symmetric, so two lines' shares of each other's flow are in the ratio of these.
    pub(crate) fn shift(&self, lane: usize) -> f64 {
        match self.scales[lane] {
            0.0 => f64::NAN,
            scale => scale * self.grid.lines[self.outages[lane].line].reactance,
        }
    }

    /// The number of each lost line, and zero in spare lanes.
    pub(crate) fn of_lost(&self, of_lines: &[f64]) -> Lanes {
        std::array::from_fn(|lane| self.outages.get(lane).map_or(0.0, |it| of_lines[it.line]))
    }

    /// A line's flow after each outage. `carried` is what the lost lines carried.
    #[inline(always)]
    pub(crate) fn after(&self, line: usize, flow: f64, carried: &Lanes) -> Lanes {
        let mut flows = self.shares(line);
        for lane in 0..LANES {
            flows[lane] = flow + flows[lane] * carried[lane];
        }
        flows
    }
}

/// Whether any lane is outside the bounds.
#[inline(always)]
pub(crate) fn leaves(lanes: &Lanes, [lower, upper]: [f64; 2]) -> bool {
    let mut is_outside = false;
    for &value in lanes {
        is_outside |= (value < lower) | (value > upper);
    }
    is_outside
}

impl Grid {
    /// One outage's factors, by the slower way that is always accurate.
    fn shares_of(&self, outage: Outage) -> Result<Vec<f64>, Error> {
        let line = self.lines[outage.line];
        if outage.is_whole() {
            return self.outage_shares(outage.line)?.ok_or(Error::Singular(line.from));
        }
        let transfers = self.transfer(line.from, line.to);
        match 1.0 - outage.share * transfers[outage.line] {
            detour if detour.abs() < 1e-12 => Err(Error::Singular(line.from)),
            detour => Ok(transfers.into_iter().map(|it| it * outage.share / detour).collect()),
        }
    }
}

//! Least cuts when up to some number of arcs are lost.
//!
//! A network is shrunk first. Its cuts then come from graded tables where it is narrow, and where it is wide from a search
//! that repairs one flow after each loss.

mod grades;
mod isolate;
mod nearby;
mod network;
mod repairs;
mod sets;
mod shrink;
mod strategy;
mod tables;
mod worst;

use portflow_engine::mimic::roomy;
use portflow_engine::{Error, Settings};
use portflow_number::scaled::{Units, Weight};
use portflow_number::{Amount, with_weight};
use tracing::debug_span;

pub use self::grades::{Grade, Grades, Lost};
pub use self::network::Graded;

/// Before a network is saved, isolating cuts may take this many steps for each edge, and this many in any case.
const SAVING_STEPS: [u64; 2] = [1 << 11, 1 << 22];

impl Graded {
    /// A smaller network with the same cuts at up to `losses` losses, in linear time.
    ///
    /// # Errors
    /// If the numbers are past a limit.
    pub fn shrunk(&self, losses: usize) -> Result<Self, Error> {
        let scale = roomy(self.scale()?)?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            Ok(self.core(losses, &units).map(losses, |value| units.amount(value)))
        })
    }

    /// The same with more effort, for a network that is not [`blocked`](Self::blocked).
    ///
    /// # Errors
    /// If the numbers are past a limit, or the work is stopped.
    pub fn compacted(&self, losses: usize, settings: &Settings) -> Result<Self, Error> {
        let scale = roomy(self.scale()?)?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let mut core = self.core(losses, &units);
            if core.tables.is_empty() {
                let work = SAVING_STEPS[0] * core.ends.len() as u64 + SAVING_STEPS[1];
                let losses = losses.min(core.depth());
                core = isolate::isolate(core, losses, [work, u64::MAX], &units, settings)?;
            }
            Ok(core.map(losses, |value| units.amount(value)))
        })
    }

    /// Up to `losses` losses that leave no flow, as few as any, if there are such.
    ///
    /// # Errors
    /// If the work is out of reach or is stopped, or the numbers are past a limit.
    pub fn blocked(&self, losses: usize, settings: &Settings) -> Result<Option<Lost>, Error> {
        settings.check()?;
        if self.forced().is_zero() {
            return Ok(None);
        }
        Ok(self.regrouped(1, |_| Some(0)).solve(losses, settings)?.err())
    }

    /// The least cut of each set of terminals at up to `losses` losses, in a network that is not [`blocked`](Self::blocked).
    ///
    /// # Errors
    /// If the work is out of reach or is stopped, the result does not fit in memory, or the numbers are past a limit.
    pub fn cuts(&self, losses: usize, settings: &Settings) -> Result<Vec<Grades<Amount>>, Error> {
        /// The result is held as integers in two orders, as amounts, and as whatever the caller makes of those.
        const COPIES: u64 = 4;
        settings.reserve((COPIES * size_of::<Grades<Amount>>() as u64) << self.terminals)?;
        if self.terminals <= 1 {
            return Ok(vec![Grades::fixed(Amount::ZERO); 1 << self.terminals]);
        }
        if self.meets(self.points() - 1) {
            return self.solve(losses, settings)?.map_err(|_| Error::failed_check());
        }
        // The last terminal, which is often an unused ground, makes no difference.
        let mut cuts =
            Self { terminals: self.terminals - 1, ..self.clone() }.cuts(losses, settings)?;
        cuts.extend_from_within(..);
        Ok(cuts)
    }

    fn solve(&self, losses: usize, settings: &Settings) -> Result<strategy::Cuts<Amount>, Error> {
        let scale = roomy(self.scale()?)?;
        with_weight!(scale.width(), W => {
            let units = scale.saturating_units::<W>();
            let cuts = strategy::cuts(self.core(losses, &units), losses, &units, settings)?;
            let amounts = |cut: &Grades<W>| cut.map(losses, |value| units.amount(value), Lost::clone);
            Ok(cuts.map(|cuts| cuts.iter().map(amounts).collect()))
        })
    }

    /// In integers, and shrunk.
    fn core<W: Weight>(&self, losses: usize, units: &Units<W>) -> Graded<W> {
        let _span = debug_span!("graded shrink", nodes = self.inner).entered();
        shrink::shrink(self.map(losses, |value| units.weight(value)), |point| point, losses, units)
            .0
    }
}

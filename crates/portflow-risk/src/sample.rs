//! One weighted sample of a single step, where nothing but outages ties the steps together.

use fastrand::Rng;

use crate::proposal::Proposal;
use crate::score::Study;
use crate::screen::{Memory, Screen, key_of};
use crate::tally::Tally;
use crate::{Figure, Flows, Halt, Judge};

pub(crate) struct Sampler<'a> {
    study: &'a Study<'a>,
    proposal: &'a Proposal,
    judge: Box<dyn Judge + 'a>,
    screen: Option<&'a Screen>,
    flows: Flows<'a>,
    pub(crate) memory: Memory,
    /// The positions of the units that are out.
    out: Vec<u32>,
    /// The length of the step that was last walked over, and each unit's chance of being drawn afresh in it.
    renewals: (f64, Vec<f64>),
}

impl Study<'_> {
    /// The items of the units at these positions.
    pub(crate) fn items(&self, units: &[u32]) -> Vec<u32> {
        units.iter().map(|&unit| self.system.units[unit as usize].item).collect()
    }
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(
        study: &'a Study<'a>,
        proposal: &'a Proposal,
        screen: Option<&'a Screen>,
        memory: Memory,
    ) -> Self {
        let (judge, renewals) = (study.judge(), (f64::NAN, Vec::new()));
        let flows = Flows::new(&study.system.table);
        Self { study, proposal, judge, screen, flows, memory, out: Vec::new(), renewals }
    }

    pub(crate) fn sample(&mut self, random: &mut Rng, tally: &mut Tally) -> Result<(), Halt> {
        let (study, step) = (self.study, self.proposal.draw(random, &mut self.out));
        let items = study.items(&self.out);
        let Some(mut short) = self.judge.judge(step, &items, &mut [])? else { return Ok(()) };
        let times = self.proposal.weight(step, &self.out);
        study.score(tally, step, &items, &mut short, times);

        // An event, or a day, is counted at its first short step. Failure and repair look the same backwards in time.
        let first = study.calendar.first[step];
        let mut last_short = None;
        for earlier in (first.min(step.saturating_sub(1))..step).rev() {
            self.step_back(random, study.system.hours[earlier]);
            if self.is_short(earlier)? {
                last_short = Some(earlier);
                break;
            }
        }
        if last_short.is_none_or(|earlier| earlier + 1 < step) {
            tally.add(Figure::Events, times);
        }
        if last_short.is_none_or(|earlier| earlier < first) {
            tally.add(Figure::Days, times * study.calendar.days[step]);
        }
        Ok(())
    }

    /// Whether a step is short with the units that are now out.
    fn is_short(&mut self, step: usize) -> Result<bool, Halt> {
        let items = self.study.items(&self.out);
        if let Some(screen) = self.screen {
            let key = self.out.iter().fold(0_u128, |key, &unit| key ^ key_of(unit as usize));
            if screen.clears(&mut self.memory, &mut self.flows, key, step, &items) {
                return Ok(false);
            }
        }
        self.judge.is_short(step, &items)
    }

    fn step_back(&mut self, random: &mut Rng, hours: f64) {
        let units = &self.study.system.units;
        if self.renewals.0 != hours {
            self.renewals = (hours, units.iter().map(|unit| unit.renewal(hours)).collect());
        }
        let mut later = std::mem::take(&mut self.out).into_iter().peekable();
        for (position, (unit, &renewal)) in (0..).zip(units.iter().zip(&self.renewals.1)) {
            let stays = if later.next_if_eq(&position).is_some() { 1.0 - renewal } else { 0.0 };
            self.out.extend((random.f64() < stays + renewal * unit.rate).then_some(position));
        }
    }
}

//! The risk of a small network by `serve` on every state, and by following every history.

use portflow::{Element, Field, Network, Scenario, Series, Solver, Target};

/// Something that can fail: its outage rate, and its repair hours.
type Unit = (Element, f64, Option<f64>);

pub(crate) struct States {
    units: Vec<Unit>,
    /// For each step and each state, what is not served.
    unserved: Vec<Vec<f64>>,
    hours: Vec<f64>,
}

impl States {
    pub(crate) fn of(network: &Network, series: &Series) -> Self {
        Self::judged_by(network, series, |state| {
            let service = Solver::new().serve(state, &Scenario::default()).unwrap().into_result();
            service.ok().map(|it| it.shortfall().unserved().to_f64())
        })
    }

    /// `unserved` gives what a network leaves unserved, if it has a flow.
    pub(crate) fn judged_by(
        network: &Network,
        series: &Series,
        unserved: impl Fn(&Network) -> Option<f64>,
    ) -> Self {
        let fields = [Field::OutageRate, Field::RepairHours];
        let arcs = network.arcs().map(|it| {
            (Element::Arc(it.id()), fields.map(|field| it.field(field).map(|it| it.to_f64())))
        });
        let supplies = network.separate_supplies().enumerate().map(|(at, (_, it))| {
            (Element::Supply(at), fields.map(|field| it.field(field).map(|it| it.to_f64())))
        });
        let units: Vec<Unit> = arcs
            .chain(supplies)
            .filter_map(|(it, [rate, repair])| Some((it, rate?, repair)))
            .collect();
        let of_step = |step| {
            let now = series.network_at(network, step);
            let demands = now.separate_supplies().map(|(_, it)| -it.range().upper().to_f64());
            let outputs = now.ports().filter(|it| it.direction() == portflow::Direction::Out);
            let demand: f64 = demands
                .chain(outputs.map(|it| it.arc().bounds().lower().to_f64()))
                .map(|it| it.max(0.0))
                .sum();
            let of_state = |state: usize| {
                let out = units.iter().enumerate().filter(|(at, _)| state >> at & 1 == 1);
                let mut losses = Series::new(1);
                for (_, unit) in out {
                    losses.vary(Target::Lower(unit.0), 0, [0.into()]);
                    losses.vary(Target::Upper(unit.0), 0, [0.into()]);
                }
                // A state with no flow is short even if it has no demand.
                unserved(&losses.network_at(&now, 0)).unwrap_or(demand.max(1e-300))
            };
            (0..1 << units.len()).map(of_state).collect()
        };
        let hours = series.hours().iter().map(|hours| hours.to_f64()).collect();
        Self { unserved: (0..series.steps()).map(of_step).collect(), units, hours }
    }

    fn chance(&self, state: usize) -> f64 {
        let own =
            |(at, unit): (usize, &Unit)| if state >> at & 1 == 1 { unit.1 } else { 1.0 - unit.1 };
        self.units.iter().enumerate().map(own).product()
    }

    /// Moves a distribution over the states on by some hours.
    fn pass(&self, chances: &mut [f64], hours: f64) {
        for (at, &(_, rate, repair)) in self.units.iter().enumerate() {
            let kept =
                repair.map_or(0.0, |repair| (-hours * (1.0 + rate / (1.0 - rate)) / repair).exp());
            for up in (0..chances.len()).filter(|state| state >> at & 1 == 0) {
                let (down, both) = (up | 1 << at, chances[up] + chances[up | 1 << at]);
                chances[down] = kept * chances[down] + (1.0 - kept) * rate * both;
                chances[up] = both - chances[down];
            }
        }
    }

    /// The expected hours, energy, events and days. No step may be longer than a day.
    pub(crate) fn figures(&self) -> [f64; 4] {
        let usual: Vec<f64> = (0..1 << self.units.len()).map(|state| self.chance(state)).collect();
        // The chances of each state with no shortfall in the step before, and with none so far today.
        let (mut figures, mut clear, mut clock) =
            ([0.0; 4], [usual.clone(), usual.clone()], 0.0_f64);
        for (unserved, &hours) in self.unserved.iter().zip(&self.hours) {
            let mut next = usual.clone();
            for (state, &unserved) in unserved.iter().enumerate().filter(|it| *it.1 > 0.0) {
                let parts = [
                    hours * usual[state],
                    hours * usual[state] * unserved,
                    clear[0][state],
                    clear[1][state],
                ];
                figures.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
                (next[state], clear[1][state]) = (0.0, 0.0);
            }
            clear[0] = next;
            clear.iter_mut().for_each(|chances| self.pass(chances, hours));
            if ((clock + hours) / 24.0).floor() > (clock / 24.0).floor() {
                clear[1] = usual.clone();
            }
            clock += hours;
        }
        figures
    }
}

//! How long an arc takes under its load.

/// Below this share of its capacity a load has the slope of this one, which keeps the slope of a power below 1 finite.
const LEAST_SHARE: f64 = 1e-12;

/// The time of each direction of an arc: `time × (1 + b × (load / capacity)^power)`, and a fixed extra such as a toll.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TravelTime {
    time: f64,
    b: f64,
    power: f64,
    extra: f64,
}

impl TravelTime {
    /// The law with these three terms, and no extra.
    pub fn new(time: f64, b: f64, power: f64) -> Self {
        Self { time, b, power, extra: 0.0 }
    }

    /// Adds a time that does not depend on the load.
    #[must_use]
    pub fn plus(self, extra: f64) -> Self {
        Self { extra: self.extra + extra, ..self }
    }

    pub(super) fn is_sound(&self) -> bool {
        [self.time, self.b, self.power, self.extra].iter().all(|it| it.is_finite() && *it >= 0.0)
    }
}

/// The time of one lane, `base + rise × (load × per_load)^power`.
#[derive(Clone, Copy, Default)]
pub(super) struct Law {
    base: f64,
    rise: f64,
    per_load: f64,
    power: f64,
}

impl Law {
    pub(super) fn new(time: TravelTime, capacity: f64) -> Self {
        let (base, rise) = (time.time + time.extra, time.time * time.b);
        match time.power {
            0.0 => Self { base: base + rise, ..Self::default() },
            _ if capacity.is_infinite() => Self { base, ..Self::default() },
            power => Self { base, rise, per_load: 1.0 / capacity, power },
        }
    }

    /// The law of what one more unit adds to everyone's time. Its equilibrium is this law's system optimum.
    pub(super) fn marginal(self) -> Self {
        Self { rise: self.rise * (self.power + 1.0), ..self }
    }

    /// The time and its derivative.
    #[inline]
    pub(super) fn at(&self, load: f64) -> [f64; 2] {
        if self.rise == 0.0 {
            return [self.base, 0.0];
        }
        let share = load.max(0.0) * self.per_load;
        let steepness = self.rise
            * match self.power {
                4.0 => share * share * share,
                power => share.max(LEAST_SHARE).powf(power - 1.0),
            };
        [self.base + steepness * share, steepness * self.power * self.per_load]
    }

    /// The integral of the time from no load to this one.
    pub(super) fn integral(&self, load: f64) -> f64 {
        load * (self.base + (self.at(load)[0] - self.base) / (self.power + 1.0))
    }
}

/// Every lane's law and load, and the time and slope that follow from them.
pub(super) struct Lanes {
    laws: Vec<Law>,
    pub(super) loads: Vec<f64>,
    pub(super) times: Vec<f64>,
    pub(super) slopes: Vec<f64>,
}

impl Lanes {
    pub(super) fn new(laws: Vec<Law>, loads: &[f64]) -> Self {
        let zeros = vec![0.0; laws.len()];
        let mut lanes = Self { laws, loads: zeros.clone(), times: zeros.clone(), slopes: zeros };
        lanes.set_loads(loads);
        lanes
    }

    /// Lanes past the end of `loads` have none.
    pub(super) fn set_loads(&mut self, loads: &[f64]) {
        self.loads.fill(0.0);
        (0..self.laws.len()).for_each(|lane| self.add(lane, loads.get(lane).map_or(0.0, |it| *it)));
    }

    #[inline]
    pub(super) fn add(&mut self, lane: usize, flow: f64) {
        self.loads[lane] += flow;
        [self.times[lane], self.slopes[lane]] = self.laws[lane].at(self.loads[lane]);
    }

    /// The derivative of the potential along these changes of the loads, once they are made.
    pub(super) fn slope_after(&self, changes: &[f64]) -> f64 {
        let changed = changes.iter().enumerate().filter(|(_, change)| **change != 0.0);
        changed
            .map(|(lane, change)| change * self.laws[lane].at(self.loads[lane] + change)[0])
            .sum()
    }

    /// Beckmann's sum of the integrals.
    pub(super) fn potential(&self) -> f64 {
        self.laws.iter().zip(&self.loads).map(|(law, &load)| law.integral(load)).sum()
    }

    pub(super) fn total_time(&self) -> f64 {
        self.times.iter().zip(&self.loads).map(|(time, load)| time * load).sum()
    }
}

//! Loads and times.

use portflow_graph::ArcId;

use super::Road;
use crate::Delivery;

/// Traffic in equilibrium, or at the system optimum. Every time includes the weighted toll and length.
#[derive(Debug, Clone)]
pub struct Equilibrium {
    pub(super) value: f64,
    pub(super) bound: f64,
    pub(super) is_within_gap: bool,
    pub(in crate::route) arcs: Vec<(ArcId, [RoadUse; 2])>,
    pub(super) demands: Vec<Delivery>,
    pub(super) demand_times: Vec<f64>,
}

impl Equilibrium {
    /// What the [`RouteChoice`](crate::RouteChoice) makes least.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// No loads have a lower value.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Whether the bound is within the gap of the value. It may not be after a time limit.
    pub fn is_within_gap(&self) -> bool {
        self.is_within_gap
    }

    /// The sum of each load times its time.
    pub fn total_time(&self) -> f64 {
        self.arcs.iter().flat_map(|(_, ways)| ways).fold(0.0, |sum, way| sum + way.load * way.time)
    }

    /// Every declared arc in order, ports included, with its use forwards and backwards.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = (ArcId, &[RoadUse; 2])> + Clone {
        self.arcs.iter().map(|(arc, ways)| (*arc, ways))
    }

    /// The demands after scaling, each pair once and in the order in which they first came, with the mean time of their trips.
    pub fn demands(&self) -> impl ExactSizeIterator<Item = (&Delivery, f64)> + Clone {
        self.demands.iter().zip(self.demand_times.iter().copied())
    }
}

/// The use of one direction of an arc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RoadUse {
    pub(super) load: f64,
    pub(super) capacity: f64,
    pub(super) time: f64,
    pub(super) free_time: f64,
}

impl RoadUse {
    pub(super) fn new(road: &Road, load: f64, capacity: f64) -> Self {
        let mut way = Self { load, capacity, time: 0.0, free_time: road.free_time() };
        way.time = way.free_time + road.delay(way.share());
        way
    }

    /// All the traffic on it.
    pub fn load(&self) -> f64 {
        self.load
    }

    /// The load as a share of the capacity, which may be above 1.
    pub fn share(&self) -> f64 {
        if self.load > 0.0 { self.load / self.capacity } else { 0.0 }
    }

    /// How long it takes under this load, or `None` if it is closed or no road.
    pub fn time(&self) -> Option<f64> {
        (self.capacity > 0.0).then_some(self.time)
    }

    /// The part of that time which is due to the load.
    pub fn delay(&self) -> f64 {
        self.time - self.free_time
    }
}

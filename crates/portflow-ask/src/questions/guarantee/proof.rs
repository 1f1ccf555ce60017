//! A set's guarantee, with the losses and the cuts that attain it.

use portflow::{Cut, FlowQuery, Guarantee, LostArc, PortLabel, PortSet};
use serde::Serialize;

use super::Whole;
use super::lost::Place;
use crate::json::pieces::{Number, Side};
use crate::questions::prelude::*;
use crate::text::ledger::Ledger;

pub(super) struct Proven {
    pub(super) set: PortSet,
    pub(super) guarantee: Guarantee,
    /// Those of `min` and of `max`, which the verifier has passed.
    cuts: Option<Box<[Option<Cut>; 2]>>,
}

#[derive(Serialize)]
pub(super) struct ProvenJson<'a> {
    min: Number,
    max: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_lost: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_lost: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_lost_in: Option<Vec<Place<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_lost_in: Option<Vec<Place<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_cut: Option<Side<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_cut: Option<Side<'a>>,
}

impl Proven {
    /// With no cuts.
    pub(super) fn bare(set: PortSet, guarantee: Guarantee) -> Self {
        Self { set, guarantee, cuts: None }
    }

    /// Finds its cuts and has them verified, if the whole is one network.
    pub(super) fn prove(&mut self, asker: &Asker, whole: &Whole) -> Result<(), portflow::Error> {
        if let Some(network) = whole.network() {
            let cuts =
                asker.solver.guarantee_cuts(network, &self.set, &self.guarantee, whole.losses);
            self.cuts = Some(cuts?.into());
        }
        Ok(())
    }

    pub(super) fn lost(&self, is_max: bool) -> &[LostArc] {
        if is_max { self.guarantee.max_lost() } else { self.guarantee.min_lost() }
    }

    pub(super) fn cut<'a>(&self, whole: &'a Whole, is_max: bool) -> Option<Side<'a>> {
        let cut = self.cuts.as_ref()?[usize::from(is_max)].as_ref()?;
        Some(Side::new(whole.network()?, cut.nodes(), cut.arcs()))
    }

    /// What crosses the cut of one end, once that end's arcs are lost.
    pub(super) fn ledger(
        &self,
        asker: &Asker,
        whole: &Whole,
        ports: &[PortLabel],
        is_max: bool,
    ) -> Asked<Ledger> {
        let Some(network) = whole.network() else { return Ok(Ledger::default()) };
        let damaged = LostArc::close_in(self.lost(is_max), network);
        let query = if is_max { FlowQuery::maximum() } else { FlowQuery::minimum() };
        let query = query.through(self.set.iter().map(|port| ports[port].name()));
        let flow = feasible(&damaged, asker.solver.flow(&damaged, &query)?)?;
        Ok(flow.cut().map(|cut| Ledger::of_flow(&damaged, &flow, cut)).unwrap_or_default())
    }

    /// `[0, 45]; max without highline`.
    pub(super) fn sentence(&self, whole: &Whole) -> String {
        let mut text = self.guarantee.to_string();
        if self.guarantee.range().is_none() {
            text += ", so no value is safe";
        }
        let [min, max] = [false, true].map(|is_max| self.lost(is_max));
        let ends = if min == max { &[("both", min)][..] } else { &[("min", min), ("max", max)] };
        // A saved part does not say which of its arcs are lost, and alone it has no others.
        let is_telling = whole.is_assembly || whole.network().is_some();
        for (end, lost) in ends.iter().filter(|(_, lost)| is_telling && !lost.is_empty()) {
            text += &format!("; {end} without {}", whole.describe(lost));
        }
        text
    }

    pub(super) fn json<'a>(&self, whole: &'a Whole) -> ProvenJson<'a> {
        let [min, max] = [false, true].map(|is_max| whole.lost_json(self.lost(is_max)));
        ProvenJson {
            min: self.guarantee.min().into(),
            max: self.guarantee.max().into(),
            min_lost: min.lost,
            max_lost: max.lost,
            min_lost_in: min.lost_in,
            max_lost_in: max.lost_in,
            min_cut: self.cut(whole, false),
            max_cut: self.cut(whole, true),
        }
    }

    pub(super) fn names<'a>(&self, ports: &'a [PortLabel]) -> Vec<&'a str> {
        self.set.iter().map(|port| ports[port].name()).collect()
    }
}

//! The marks of the cheapest flow.

use portflow::{Amount, Arc, ArcId, Cheapest, NodeId};
use portflow_ask::text::{brief, counted, figure};

use super::{Account, Bands, Load, Marks, Proof, Reason};
use crate::declared::Declared;

pub(super) const ENDLESS: &str = "The cost falls without limit";

pub(crate) struct Pricing {
    pub(crate) cost: Amount,
    /// Whether it is the cheapest of the greatest flows.
    pub(crate) is_maximum: bool,
}

impl Pricing {
    pub(super) fn caption(&self, value: Option<&Amount>) -> String {
        let (cost, value) = (figure(&self.cost), value.map(|it| format!(", {},", figure(it))));
        match self.is_maximum {
            true => format!(
                "The greatest flow{} costs {cost} at its cheapest",
                value.unwrap_or_default()
            ),
            false => format!("The cheapest flow costs {cost}"),
        }
    }
}

impl Marks {
    pub(crate) fn of_cheapest(
        network: Declared<'_>,
        cheapest: &Cheapest,
    ) -> (Self, Option<Pricing>) {
        if let Some(cycle) = cheapest.cycle() {
            let proof = Proof::new(network, Reason::Unbounded, [], cycle.arcs(), |_| false);
            let marks = Self { caption: ENDLESS.into(), proof, ..Self::default() };
            let account =
                marks.bounds_along(network, "This cycle pays and has no bound:", cycle.arcs());
            return (Self { account, ..marks }, None);
        }
        let pricing =
            Pricing { cost: cheapest.cost().clone(), is_maximum: cheapest.value().is_some() };
        // The prices of a greatest flow are counted from its inputs, where the outputs would make them negative.
        let prices = cheapest.prices().iter().map(|price| price - cheapest.input_price());
        let marks = Self { flows: cheapest.arcs().to_vec(), ..Self::default() };
        let (caption, congested) =
            (pricing.caption(cheapest.value()), cheapest.congested(network.whole));
        (marks.priced(network, caption, prices, congested), Some(pricing))
    }

    /// `congested` has the most that a unit more of each arc would save, the best first.
    pub(super) fn priced(
        self,
        network: Declared<'_>,
        caption: String,
        prices: impl Iterator<Item = Amount>,
        mut congested: Vec<(ArcId, Amount)>,
    ) -> Self {
        congested.retain(|&(arc, _)| network.is_real(arc));
        let arcs = Vec::from_iter(congested.iter().map(|&(arc, _)| arc));
        let cause = |(arc, saving): &(ArcId, Amount)| {
            (network.place(*arc), format!("saves {}", brief(saving)))
        };
        let mut marks = Self {
            caption,
            proof: Proof::new(network, Reason::Congestion, [], &arcs, |_| true),
            account: Account::listing(
                "A unit more of capacity would help on",
                congested.iter().map(cause),
            ),
            limits: congested,
            ..self
        };
        marks.set_prices(network, prices);
        marks.bands =
            Bands::new(network.places().filter_map(|node| marks.prices.get(node.index())));
        marks
    }

    /// Also names the dearest node and the cheapest.
    pub(crate) fn set_prices(
        &mut self,
        network: Declared<'_>,
        prices: impl Iterator<Item = Amount>,
    ) {
        self.prices = prices.take(network.node_count()).collect();
        let ranked = self.dearest(network);
        let Some(((dearest, most), (cheapest, least))) = ranked.first().zip(ranked.last()) else {
            return;
        };
        if figure(most) == figure(least) {
            self.account.closing = format!("The price is {} at every node.", figure(most));
            return;
        }
        let at = |node: NodeId, price: &Amount| {
            let others = ranked.iter().filter(|(_, other)| other == price).count() - 1;
            let others = (others > 0).then(|| format!(" and {}", counted(others, "other")));
            format!(
                "{} at node {}{}",
                figure(price),
                network.name(node),
                others.unwrap_or_default()
            )
        };
        self.account.closing =
            format!("Prices run from {} to {}.", at(*cheapest, least), at(*dearest, most));
        self.callouts = vec![
            (dearest.index(), format!("dearest, {}", brief(most))),
            (cheapest.index(), format!("cheapest, {}", brief(least))),
        ];
    }

    /// Where only flows and prices are known, marks the full arcs that have different prices at their ends.
    pub(crate) fn mark_full_arcs(&mut self, network: Declared<'_>) {
        let is_congested = |arc: &Arc<'_>| {
            let is_full = match self.lanes.get(arc.id().index()) {
                Some(lanes) => lanes.share == Amount::from(1),
                None => self.load(*arc) == Load::Full,
            };
            let [from, to] = network.ends(*arc).map(|end| self.prices.get(end?));
            is_full && from.zip(to).is_some_and(|(from, to)| figure(from) != figure(to))
        };
        let arcs = network.arcs().filter(is_congested).map(|arc| arc.id().index()).collect();
        self.proof = Proof { reason: Reason::Congestion, arcs, ..Proof::default() };
    }

    /// The nodes with their prices, the highest first.
    pub(crate) fn dearest(&self, network: Declared<'_>) -> Vec<(NodeId, Amount)> {
        let priced = |node: NodeId| Some((node, self.prices.get(node.index())?.clone()));
        let mut ranked = Vec::from_iter(network.places().filter_map(priced));
        ranked.sort_by(|a, b| b.1.cmp(&a.1));
        ranked
    }
}
